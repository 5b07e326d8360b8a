package org.cinchona.api.internal.build;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.emit.Emitter;
import org.cinchona.compiler.internal.layout.FormulaHashes;
import org.cinchona.compiler.internal.load.Hashes;
import org.cinchona.compiler.internal.load.Input;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.formats.internal.TableException;
import org.cinchona.grammar.internal.Diagnostic;
import org.cinchona.runtime.Model;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.request.Compiled;

/**
 * A model as class files, with all that is needed to tell whether they are still right.
 *
 * @param warnings the compiler's warnings, as they are shown
 * @param warned their codes
 * @param source the hash of the Java
 * @param patches the literals that data files have changed since the compile
 */
public record Build(
    List<Input> inputs,
    String warnings,
    Set<Code> warned,
    String className,
    String source,
    Map<String, byte[]> classes,
    FormulaHashes formulas,
    List<DataPatch> refreshes,
    Map<Integer, Double> patches) {
  /** Changes with the layout of a stored build. An entry of another layout is built again. */
  private static final int FORMAT = 5;

  /** Compiles a model to class files. */
  public static Build of(Compilation compilation) {
    return after(Optional.empty(), compilation);
  }

  /**
   * An earlier build's classes serve again if the Java is the same, as it is for other members of
   * an index.
   */
  static Build after(Optional<Build> earlier, Compilation compilation) {
    return of(compilation, compilation.toJava(JavaCompiler.PACKAGE, false), earlier);
  }

  static Build of(Compilation compilation, Emitter.Generated generated, Optional<Build> earlier) {
    String source = Hashes.of(generated.source());
    Map<String, byte[]> classes =
        new TreeMap<>(
            earlier
                .filter(build -> build.source.equals(source))
                .map(Build::classes)
                .orElseGet(() -> JavaCompiler.compile(generated)));
    classes.putAll(generated.resources());
    List<Input> inputs = compilation.inputs();
    List<DataPatch> refreshes =
        compilation.expanded().elaborated().tableReads().stream()
            .map(
                read ->
                    DataPatch.of(
                        inputs.indexOf(read.input()),
                        read,
                        generated.data(),
                        !generated.resources().isEmpty()))
            .toList();
    return new Build(
        inputs,
        compilation.warnings().stream().map(Diagnostic::render).collect(Collectors.joining()),
        compilation.warnings().stream().map(Diagnostic::code).collect(Collectors.toSet()),
        generated.className(),
        source,
        classes,
        generated.formulas().get(),
        refreshes,
        Map.of());
  }

  /** Returns this build with its data files' present values, or nothing if it is out of date. */
  Optional<Build> refreshed(ClassLoader library) throws IOException {
    List<Input> now = new ArrayList<>();
    Map<Integer, Double> changed = new HashMap<>();
    for (Input input : inputs) {
      Location location = Location.of(input.location(), library);
      byte[] bytes;
      try {
        bytes = location.readTable();
      } catch (TableException leftForTheCompilerToReport) {
        return Optional.empty();
      }
      List<DataPatch> readings =
          refreshes.stream().filter(refresh -> refresh.input() == now.size()).toList();
      now.add(new Input(input.location(), input.portableName(), Hashes.of(bytes)));
      if (!now.get(now.size() - 1).equals(input)
          && (readings.isEmpty()
              || !readings.stream().allMatch(refresh -> refresh.apply(location, bytes, changed)))) {
        return Optional.empty();
      }
    }
    return Optional.of(
        new Build(now, warnings, warned, className, source, classes, formulas, refreshes, changed));
  }

  /** Tells whether each of its files, or what stands in for it beside a root, is as it was. */
  public boolean isCurrent(Location root, ClassLoader library) {
    return inputs.stream()
        .allMatch(
            input -> root.beside(Location.of(input.location(), library)).hasHash(input.sha256()));
  }

  /** Loads the classes and returns their model. */
  public Model<?> load() {
    return (Model<?>) compiled().load();
  }

  public Compiled compiled() {
    return new Compiled(className, classes, patches);
  }

  void writeTo(DataOutputStream out) throws IOException {
    out.writeInt(FORMAT);
    out.writeInt(inputs.size());
    for (Input input : inputs) {
      out.writeUTF(input.location());
      out.writeUTF(input.portableName());
      out.writeUTF(input.sha256());
    }
    writeText(out, warnings);
    out.writeInt(warned.size());
    for (Code code : warned) {
      out.writeUTF(code.name());
    }
    out.writeInt(refreshes.size());
    for (DataPatch refresh : refreshes) {
      refresh.writeTo(out);
    }
    out.writeUTF(className);
    out.writeUTF(source);
    out.writeInt(classes.size());
    for (Map.Entry<String, byte[]> entry : classes.entrySet()) {
      out.writeUTF(entry.getKey());
      writeBytes(out, entry.getValue());
    }
    ByteBuffer hashes = ByteBuffer.allocate(Long.BYTES * formulas.bySlot().length);
    hashes.asLongBuffer().put(formulas.bySlot());
    writeBytes(out, hashes.array());
    ByteBuffer data = ByteBuffer.allocate(Integer.BYTES * formulas.data().length);
    data.asIntBuffer().put(formulas.data());
    writeBytes(out, data.array());
  }

  static void writeText(DataOutputStream out, String text) throws IOException {
    writeBytes(out, text.getBytes(StandardCharsets.UTF_8));
  }

  static String readText(DataInputStream in) throws IOException {
    return new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8);
  }

  private static void writeBytes(DataOutputStream out, byte[] bytes) throws IOException {
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  static Build readFrom(DataInputStream in) throws IOException {
    if (in.readInt() != FORMAT) {
      throw new IOException("another format");
    }
    List<Input> inputs = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      inputs.add(new Input(in.readUTF(), in.readUTF(), in.readUTF()));
    }
    String warnings = readText(in);
    Set<Code> warned = new HashSet<>();
    for (int left = in.readInt(); left > 0; left--) {
      warned.add(Code.valueOf(in.readUTF()));
    }
    List<DataPatch> refreshes = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      refreshes.add(DataPatch.readFrom(in));
    }
    String className = in.readUTF();
    String source = in.readUTF();
    Map<String, byte[]> classes = new TreeMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      classes.put(in.readUTF(), in.readNBytes(in.readInt()));
    }
    LongBuffer hashes = ByteBuffer.wrap(in.readNBytes(in.readInt())).asLongBuffer();
    IntBuffer data = ByteBuffer.wrap(in.readNBytes(in.readInt())).asIntBuffer();
    FormulaHashes formulas = new FormulaHashes(new long[hashes.limit()], new int[data.limit()]);
    hashes.get(formulas.bySlot());
    data.get(formulas.data());
    return new Build(
        inputs, warnings, warned, className, source, classes, formulas, refreshes, Map.of());
  }
}
