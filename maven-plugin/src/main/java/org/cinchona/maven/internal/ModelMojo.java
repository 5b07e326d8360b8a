package org.cinchona.maven.internal;

import java.io.File;
import java.io.IOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.maven.artifact.DependencyResolutionRequiredException;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.grammar.internal.CompileException;
import org.cinchona.grammar.internal.Diagnostic;
import org.cinchona.grammar.internal.Span;
import org.codehaus.plexus.util.DirectoryScanner;

/** What the goals share: finding the models, compiling them, and reporting as Maven does. */
@SuppressWarnings("NullAway.Init") // Maven fills the fields in.
abstract class ModelMojo extends AbstractMojo {
  @Parameter(defaultValue = "${project}", readonly = true, required = true)
  protected MavenProject project;

  /** Patterns of the files to compile, such as <code>malaria/**</code>. The default is all. */
  @Parameter private List<String> includes = List.of();

  /** Patterns of the files not to compile. They can still be imported. */
  @Parameter private List<String> excludes = List.of();

  /** Skips the goal. */
  @Parameter(property = "cinchona.skip", defaultValue = "false")
  private boolean skip;

  private final Set<String> errors = new LinkedHashSet<>();
  private final Set<String> warnings = new HashSet<>();

  abstract File sourceFolder();

  /** Returns the class path on which libraries of models are sought. */
  abstract List<String> classPath() throws DependencyResolutionRequiredException;

  /** Does the goal's work on the chosen files, whose paths are relative to the source folder. */
  abstract void process(List<String> files, ClassLoader library)
      throws IOException, MojoFailureException;

  @Override
  public void execute() throws MojoExecutionException, MojoFailureException {
    if (skip) {
      getLog().info("Skipping the models");
      return;
    }
    try (URLClassLoader library = new URLClassLoader(urls(classPath()), null)) {
      process(
          scan(includes, excludes).stream().filter(file -> file.endsWith(".cin")).toList(),
          library);
    } catch (IOException | DependencyResolutionRequiredException e) {
      throw new MojoExecutionException(
          "Cannot read or write the models' files: " + e.getMessage(), e);
    }
    if (!errors.isEmpty()) {
      errors.forEach(getLog()::error);
      throw new MojoFailureException(
          "The models have "
              + errors.size()
              + (errors.size() == 1 ? " error:\n" : " errors:\n")
              + String.join("\n", errors));
    }
  }

  private static URL[] urls(List<String> paths) throws MalformedURLException {
    URL[] urls = new URL[paths.size()];
    for (int i = 0; i < urls.length; i++) {
      urls[i] = new File(paths.get(i)).toURI().toURL();
    }
    return urls;
  }

  /** Returns the files that match, in a fixed order and with forward slashes. */
  List<String> scan(List<String> wanted, List<String> unwanted) {
    if (!sourceFolder().isDirectory()) {
      return List.of();
    }
    DirectoryScanner scanner = new DirectoryScanner();
    scanner.setBasedir(sourceFolder());
    scanner.setIncludes(
        wanted.isEmpty() ? new String[] {"**/*.cin"} : wanted.toArray(String[]::new));
    scanner.setExcludes(unwanted.toArray(String[]::new));
    scanner.addDefaultExcludes();
    scanner.scan();
    // Where the source folder is the project's own, it also holds the build and the tests.
    Path source = sourceFolder().toPath();
    List<Path> foreign =
        Stream.of(
                Path.of(project.getBuild().getDirectory()),
                project.getBasedir().toPath().resolve("src/test"))
            .filter(folder -> !source.startsWith(folder))
            .toList();
    return Arrays.stream(scanner.getIncludedFiles())
        .filter(file -> foreign.stream().noneMatch(source.resolve(file)::startsWith))
        .map(file -> file.replace(File.separatorChar, '/'))
        .sorted()
        .toList();
  }

  /** Compiles a file. It gives nothing if it has errors, or has no 'model' line of its own. */
  Optional<Compilation> compile(String file, ClassLoader library) throws IOException {
    Location location = new Location.OnDisk(sourceFolder().toPath().resolve(file), library);
    try {
      if (!Compilation.declaresModel(location)) {
        return Optional.empty();
      }
      Compilation compilation = Compilation.of(location);
      compilation.warnings().stream()
          .map(ModelMojo::format)
          .filter(warnings::add)
          .forEach(getLog()::warn);
      return Optional.of(compilation);
    } catch (CompileException failure) {
      failure.diagnostics().forEach(this::report);
      return Optional.empty();
    }
  }

  void report(Diagnostic error) {
    errors.add(format(error));
  }

  private static String format(Diagnostic found) {
    Span span = found.span();
    return span.source().name()
        + ":["
        + span.line()
        + ","
        + span.column()
        + "] "
        + found.render().substring(span.toString().length() + 2).stripTrailing();
  }
}
