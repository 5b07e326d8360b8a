package org.cinchona.cli.internal.load;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.emit.Emitter;
import org.cinchona.grammar.internal.Diagnostic;
import org.cinchona.runtime.Model;

/**
 * A model as class files, with all that is needed to tell whether they are still right.
 *
 * @param warnings the compiler's warnings, as they are shown
 */
public record Build(
    List<Input> inputs, String warnings, String className, Map<String, byte[]> classes) {
  /** Changes with the layout of a stored build. An entry of another layout is built again. */
  private static final int FORMAT = 1;

  /** A file that was read: where it is from here, its name on any machine, and its hash. */
  public record Input(String location, String portableName, String sha256) {}

  /** Compiles a model to class files. */
  public static Build of(Compilation compilation) {
    Emitter.Generated generated = compilation.toJava(JavaCompiler.PACKAGE);
    return new Build(
        compilation.files().stream()
            .map(file -> new Input(file.location().toString(), file.portableName(), file.sha256()))
            .toList(),
        compilation.warnings().stream().map(Diagnostic::render).collect(Collectors.joining()),
        generated.className(),
        JavaCompiler.compile(generated));
  }

  /** Loads the classes and returns their model. */
  public Model<?> load() {
    ClassLoader loader =
        new ClassLoader(Build.class.getClassLoader()) {
          @Override
          protected Class<?> findClass(String name) throws ClassNotFoundException {
            byte[] bytes = classes.get(name);
            if (bytes == null) {
              throw new ClassNotFoundException(name);
            }
            return defineClass(name, bytes, 0, bytes.length);
          }
        };
    try {
      return (Model<?>) loader.loadClass(className).getField("MODEL").get(null);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("cannot load the compiled model", e);
    }
  }

  void writeTo(DataOutputStream out) throws IOException {
    out.writeInt(FORMAT);
    out.writeInt(inputs.size());
    for (Input input : inputs) {
      out.writeUTF(input.location());
      out.writeUTF(input.portableName());
      out.writeUTF(input.sha256());
    }
    writeBytes(out, warnings.getBytes(StandardCharsets.UTF_8));
    out.writeUTF(className);
    out.writeInt(classes.size());
    for (Map.Entry<String, byte[]> entry : classes.entrySet()) {
      out.writeUTF(entry.getKey());
      writeBytes(out, entry.getValue());
    }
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
    String warnings = new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8);
    String className = in.readUTF();
    Map<String, byte[]> classes = new TreeMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      classes.put(in.readUTF(), in.readNBytes(in.readInt()));
    }
    return new Build(inputs, warnings, className, classes);
  }
}
