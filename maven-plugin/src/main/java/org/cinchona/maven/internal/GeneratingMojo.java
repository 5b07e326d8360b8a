package org.cinchona.maven.internal;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.emit.Emitter;
import org.cinchona.compiler.internal.emit.JavaText;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.grammar.internal.Diagnostic;
import org.cinchona.grammar.internal.Source;
import org.cinchona.runtime.internal.Version;
import org.cinchona.runtime.internal.fault.Code;

/** Generates what is stale, exports the models' text, and removes what no model makes any more. */
@SuppressWarnings("NullAway.Init") // Maven fills the fields in.
abstract class GeneratingMojo extends ModelMojo {
  /** Where the sources go, and where their classes will. */
  record Folders(Path sources, Path classes) {}

  /** A package to put before those that the subfolders give, such as <code>org.example</code>. */
  @Parameter private String packagePrefix = "";

  @Parameter(defaultValue = "${mojoExecution}", readonly = true, required = true)
  private MojoExecution execution;

  /** Tells the build of the generated sources, and returns the folders. */
  abstract Folders prepare();

  @Override
  void process(List<String> files, ClassLoader library) throws IOException, MojoFailureException {
    if (!packagePrefix.isEmpty() && !JavaText.isPackage(packagePrefix)) {
      throw new MojoFailureException(
          "packagePrefix '"
              + packagePrefix
              + "' cannot be a Java package. Write names joined by dots, such as org.example.");
    }
    if (!files.isEmpty()) {
      checkRuntime();
    }
    Folders folders = prepare();
    String options =
        String.join(
            "\n",
            Version.buildOf(Compilation.class),
            packagePrefix,
            sourceFolder().getPath(),
            folders.sources().toString());
    Ledger ledger =
        new Ledger(
            Path.of(
                project.getBuild().getDirectory(),
                "cinchona",
                JavaText.packagePart(execution.getGoal() + "-" + execution.getExecutionId())
                    + ".properties"),
            options,
            folders.classes());
    for (String file :
        scan(List.of("**/*.cin", "**/*.csv", "**/*.tsv", "**/*.txt", "**/*.xlsx"), List.of())) {
      ledger.export(
          file,
          folders.classes().resolve(Location.LIBRARY_FOLDER + file),
          Files.readAllBytes(sourceFolder().toPath().resolve(file)));
    }
    Map<String, String> classes = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    int generated = 0;
    for (String file : files) {
      if (!ledger.keepIfFresh(file, library)) {
        generated += generate(file, library, folders, ledger) ? 1 : 0;
      }
      ledger
          .classOf(file)
          .ifPresent(
              name -> {
                String other = classes.putIfAbsent(name, file);
                if (other != null) {
                  report(
                      new Diagnostic(
                          Code.DUPLICATE,
                          new Source(new File(sourceFolder(), file).getPath(), "").start(),
                          "the class " + name + " is also generated from " + other,
                          "give one of them another name on its 'model' line"));
                }
              });
    }
    ledger.close();
    getLog()
        .info(
            "Generated " + generated + " of " + classes.size() + " models in " + folders.sources());
  }

  private boolean generate(String file, ClassLoader library, Folders folders, Ledger ledger)
      throws IOException {
    Compilation compilation = compile(file, library).orElse(null);
    if (compilation != null) {
      List<String> parts = List.of(file.split("/", -1));
      String packageName =
          Stream.concat(
                  Stream.of(packagePrefix).filter(prefix -> !prefix.isEmpty()),
                  parts.subList(0, parts.size() - 1).stream().map(JavaText::packagePart))
              .collect(Collectors.joining("."));
      Emitter.Generated java = compilation.toJava(packageName);
      ledger.write(file, compilation, folders.sources().resolve(java.path()), java);
    }
    return compilation != null;
  }

  private void checkRuntime() throws MojoFailureException {
    String needed = "org.cinchona:cinchona-runtime:" + Version.CURRENT;
    String found =
        project.getArtifacts().stream()
            .filter(
                artifact ->
                    artifact.getGroupId().equals("org.cinchona")
                        && artifact.getArtifactId().equals("cinchona-runtime"))
            .map(Artifact::getBaseVersion)
            .findFirst()
            .orElseThrow(
                () ->
                    new MojoFailureException(
                        "Generated models need the runtime. Add the dependency " + needed + "."));
    if (!found.equals(Version.CURRENT)) {
      throw new MojoFailureException(
          "cinchona-maven-plugin is "
              + Version.CURRENT
              + " but cinchona-runtime is "
              + found
              + ". They must have the same version: depend on "
              + needed
              + ".");
    }
  }
}
