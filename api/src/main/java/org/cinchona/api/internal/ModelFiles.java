package org.cinchona.api.internal;

import java.io.IOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Collectors;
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
import org.cinchona.formats.internal.TableException;
import org.cinchona.grammar.internal.Source;
import org.cinchona.report.internal.Staging;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.jspecify.annotations.Nullable;

/**
 * A model's files, with where its builds are kept and who hears its warnings.
 *
 * @param tables by their keys among the location's stand-ins, the names of the tables that have one
 * @param latest the last build, whose code the JIT has already compiled
 */
public record ModelFiles(
    Location location,
    BuildCache cache,
    Consumer<String> warn,
    Map<String, String> tables,
    AtomicReference<@Nullable Loaded> latest) {
  /** A build, and its model. */
  public record Loaded(Build build, LoadedModel model) {}

  public ModelFiles(Location location, BuildCache cache, Consumer<String> warn) {
    this(location, cache, warn, Map.of(), new AtomicReference<>());
  }

  /** A bare name stands for the table of that name in any folder, or in a library. */
  public ModelFiles withTable(String name, Path file) {
    String key = name.matches(".*[/\\\\:].*") ? location.resolve(name).identity() : name;
    Map<String, String> more = new HashMap<>(tables);
    more.put(key, name);
    return new ModelFiles(
        Location.Overlaid.of(location, key, () -> Files.newInputStream(file)),
        cache,
        warn,
        more,
        new AtomicReference<>());
  }

  public ModelFiles withText(String path, String text) {
    String key = Location.of(path, library()).identity();
    return new ModelFiles(
        Location.Overlaid.of(location, key, Location.Content.of(text)),
        cache,
        warn,
        tables,
        new AtomicReference<>());
  }

  public Source source() throws IOException {
    byte[] bytes = location.read();
    if (bytes.length > Source.MAX_BYTES) {
      throw new TableException(
          location.toString(),
          "the file passes the limit of " + (Source.MAX_BYTES >> 20) + " MB",
          "check that this is a model file");
    }
    return Source.decode(location.toString(), bytes);
  }

  private void refuseUnreadTables(List<Input> inputs) {
    Map<String, String> unread = new HashMap<>(tables);
    for (Input input : inputs) {
      if (location.beside(Location.of(input.location(), library()))
          instanceof Location.Overlaid file) {
        file.key().ifPresent(unread::remove);
      }
    }
    unread.values().stream()
        .sorted()
        .findFirst()
        .ifPresent(
            name -> {
              throw new BadRequest(
                  "the model reads no table named '" + name + "'",
                  "its files are "
                      + inputs.stream().map(Input::portableName).collect(Collectors.joining(", ")));
            });
  }

  public static ClassLoader library() {
    return ModelFiles.class.getClassLoader();
  }

  /** Checks and expands the model, and passes on its warnings. */
  public Compilation compile() {
    Compilation compilation = Compilation.of(location);
    refuseUnreadTables(compilation.inputs());
    compilation.warnings().forEach(warning -> warn.accept(warning.render()));
    return compilation;
  }

  /** Returns the model as classes, from the cache if it can, and passes on its warnings. */
  Loaded load() {
    Loaded known = latest.get();
    if (known == null || !known.build().isCurrent(location, library())) {
      Build fresh = cache.get(location);
      refuseUnreadTables(fresh.inputs());
      known = new Loaded(fresh, LoadedModel.of(fresh.load()));
      latest.set(known);
    }
    Build build = known.build();
    if (!build.warnings().isEmpty()) {
      warn.accept(build.warnings());
    }
    return known;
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
    write(file, generated.source().getBytes(StandardCharsets.UTF_8));
    for (Map.Entry<String, byte[]> resource : generated.resources().entrySet()) {
      write(folder.resolve(resource.getKey()), resource.getValue());
    }
    return file;
  }

  /** Writes a scenario as SBML, to a file or else to a writer, and returns its name. */
  public String export(String scenario, @Nullable Path file, Writer out) throws IOException {
    Compilation compilation = compile().unrolled();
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
    write(file.toAbsolutePath(), xml.getBytes(StandardCharsets.UTF_8));
    return chosen.name();
  }

  private static void write(Path file, byte[] bytes) throws IOException {
    try (Staging staging = new Staging(Objects.requireNonNullElse(file.getParent(), file))) {
      Files.write(staging.result(String.valueOf(file.getFileName())), bytes);
      staging.commit();
    }
  }
}
