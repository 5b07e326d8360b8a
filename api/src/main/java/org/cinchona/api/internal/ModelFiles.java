package org.cinchona.api.internal;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.api.internal.build.Build;
import org.cinchona.api.internal.build.BuildCache;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.emit.Emitter;
import org.cinchona.compiler.internal.emit.JavaText;
import org.cinchona.compiler.internal.export.SbmlExport;
import org.cinchona.compiler.internal.load.Input;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.report.internal.Staging;
import org.jspecify.annotations.Nullable;

/** A model's files, with where its builds are kept and who hears its warnings. */
public record ModelFiles(Location location, BuildCache cache, Consumer<String> warn) {
  public static ClassLoader library() {
    return ModelFiles.class.getClassLoader();
  }

  /** Checks and expands the model, and passes on its warnings. */
  public Compilation compile() {
    Compilation compilation = Compilation.of(location);
    compilation.warnings().forEach(warning -> warn.accept(warning.render()));
    return compilation;
  }

  /** Returns the model as classes, from the cache if it can, and passes on its warnings. */
  Build build() {
    Build build = cache.get(location);
    if (!build.warnings().isEmpty()) {
      warn.accept(build.warnings());
    }
    return build;
  }

  /** Writes the model as a Java class under a source folder, and returns its file. */
  public Path generate(String packageName, Path folder) throws IOException {
    if (!JavaText.isPackage(packageName)) {
      throw new BadRequest(
          "'" + packageName + "' cannot be a Java package",
          "write names joined by dots, such as org.example.models");
    }
    Emitter.Generated generated = compile().toJava(packageName);
    Path file = folder.resolve(generated.path());
    write(file, generated.source());
    return file;
  }

  /** Writes a scenario as SBML, to a file or else to a writer, and returns its name. */
  public String export(String scenario, @Nullable Path file, Writer out) throws IOException {
    Compilation compilation = compile();
    List<Elaborated.Scenario> scenarios = compilation.expanded().elaborated().scenarios();
    Elaborated.Scenario chosen =
        scenarios.get(
            scenario.isEmpty()
                ? 0
                : StudySettings.scenarioNumber(
                    scenarios.stream().map(Elaborated.Scenario::name).toList(), scenario));
    String xml =
        Compilation.withDeepStack(
            () -> SbmlExport.write(compilation.expanded(), compilation.nodes(), chosen));
    if (file == null) {
      out.write(xml);
      return chosen.name();
    }
    for (Input input : compilation.inputs()) {
      if (Files.exists(file)
          && !input.location().startsWith(Location.LIBRARY)
          && Files.exists(Path.of(input.location()))
          && Files.isSameFile(file, Path.of(input.location()))) {
        throw new BadRequest(
            file + " is one of the model's own files", "name another file; nothing was changed");
      }
    }
    write(file.toAbsolutePath(), xml);
    return chosen.name();
  }

  private static void write(Path file, String text) throws IOException {
    try (Staging staging = new Staging(Objects.requireNonNullElse(file.getParent(), file))) {
      Files.writeString(staging.result(String.valueOf(file.getFileName())), text);
      staging.commit();
    }
  }
}
