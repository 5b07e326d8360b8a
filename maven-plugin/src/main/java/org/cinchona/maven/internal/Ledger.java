package org.cinchona.maven.internal;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.emit.Emitter;
import org.cinchona.compiler.internal.load.Hashes;
import org.cinchona.compiler.internal.load.Location;

/**
 * What one execution wrote last time, and from which inputs. A ledger that is lost, damaged or of
 * another format only makes the models compile again.
 */
final class Ledger {
  private static final String FORMAT = "1";

  private final Path file;
  private final Path classes;
  private final Properties before = new Properties();
  private final Properties now = new Properties();

  /** {@code options} holds all but the models' files that shapes the output. */
  Ledger(Path file, String options, Path classes) {
    this.file = file;
    this.classes = classes;
    now.setProperty("format", FORMAT);
    now.setProperty("options", Hashes.of(options));
    try (InputStream in = Files.newInputStream(file)) {
      before.load(in);
    } catch (IOException | IllegalArgumentException unreadable) {
      before.clear();
    }
    if (!FORMAT.equals(before.getProperty("format"))) {
      before.clear();
    }
  }

  /** Keeps a model's class if neither it nor anything that it was made from has changed. */
  boolean keepIfFresh(String model, ClassLoader library) {
    boolean fresh =
        now.getProperty("options").equals(before.getProperty("options"))
            && before.containsKey("inputs:" + model)
            && before
                .getProperty("inputs:" + model)
                .lines()
                .map(line -> line.split(" ", 2))
                .allMatch(
                    pair -> pair.length == 2 && Location.of(pair[1], library).hasHash(pair[0]));
    if (fresh) {
      Stream.of("inputs:", "wrote:", "class:", "members:")
          .filter(kind -> before.containsKey(kind + model))
          .forEach(kind -> now.setProperty(kind + model, before.getProperty(kind + model, "")));
    }
    return fresh;
  }

  Optional<String> classOf(String model) {
    return Optional.ofNullable(now.getProperty("class:" + model));
  }

  void write(String model, Compilation compilation, Path target, Emitter.Generated java)
      throws IOException {
    writeIfChanged(target, java.source().getBytes(StandardCharsets.UTF_8));
    List<String> resources = new ArrayList<>();
    for (Map.Entry<String, byte[]> resource : java.resources().entrySet()) {
      Path beside = classes.resolve(resource.getKey());
      writeIfChanged(beside, resource.getValue());
      resources.add(Hashes.of(resource.getValue()) + " " + beside);
      now.setProperty("members:" + model, beside.toString());
    }
    // The class counts as its own input, so that one edited or deleted by hand is made again.
    now.setProperty(
        "inputs:" + model,
        Stream.concat(
                compilation.inputs().stream().map(input -> input.sha256() + " " + input.location()),
                Stream.concat(
                    Stream.of(Hashes.of(java.source()) + " " + target), resources.stream()))
            .collect(Collectors.joining("\n")));
    now.setProperty("wrote:" + model, target.toString());
    now.setProperty("class:" + model, java.className());
  }

  /** Copies a model's text to where other projects can import it from. */
  void export(String model, Path target, byte[] text) throws IOException {
    writeIfChanged(target, text);
    now.setProperty("exported:" + model, target.toString());
  }

  private static void writeIfChanged(Path target, byte[] bytes) throws IOException {
    if (!Files.isRegularFile(target) || !Arrays.equals(Files.readAllBytes(target), bytes)) {
      Files.createDirectories(Objects.requireNonNull(target.getParent()));
      Files.write(target, bytes);
    }
  }

  /** Removes what was written last time and not this time, and saves the ledger. */
  void close() throws IOException {
    Set<Object> current = new HashSet<>(now.values());
    for (String key : before.stringPropertyNames()) {
      String value = before.getProperty(key);
      if (!current.contains(value)
          && (key.startsWith("wrote:")
              || key.startsWith("members:")
              || key.startsWith("exported:"))) {
        Files.deleteIfExists(Path.of(value));
      } else if (!current.contains(value) && key.startsWith("class:")) {
        removeClassFiles(classes.resolve(value.replace('.', '/')));
      }
    }
    if (!now.equals(before)) {
      Files.createDirectories(Objects.requireNonNull(file.getParent()));
      try (OutputStream out = Files.newOutputStream(file)) {
        now.store(out, null);
      }
    }
  }

  private static void removeClassFiles(Path stem) throws IOException {
    String name = String.valueOf(stem.getFileName());
    File[] found =
        stem.toFile()
            .getParentFile()
            .listFiles(
                (folder, other) ->
                    other.equals(name + ".class")
                        || (other.startsWith(name + "$") && other.endsWith(".class")));
    for (File classFile : Objects.requireNonNullElse(found, new File[0])) {
      Files.delete(classFile.toPath());
    }
  }
}
