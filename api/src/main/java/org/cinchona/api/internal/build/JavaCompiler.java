package org.cinchona.api.internal.build;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.cinchona.compiler.internal.emit.Emitter;
import org.eclipse.jdt.core.compiler.CharOperation;
import org.eclipse.jdt.internal.compiler.ClassFile;
import org.eclipse.jdt.internal.compiler.CompilationResult;
import org.eclipse.jdt.internal.compiler.Compiler;
import org.eclipse.jdt.internal.compiler.DefaultErrorHandlingPolicies;
import org.eclipse.jdt.internal.compiler.batch.CompilationUnit;
import org.eclipse.jdt.internal.compiler.classfmt.ClassFileReader;
import org.eclipse.jdt.internal.compiler.classfmt.ClassFormatException;
import org.eclipse.jdt.internal.compiler.env.ICompilationUnit;
import org.eclipse.jdt.internal.compiler.env.INameEnvironment;
import org.eclipse.jdt.internal.compiler.env.NameEnvironmentAnswer;
import org.eclipse.jdt.internal.compiler.impl.CompilerOptions;
import org.eclipse.jdt.internal.compiler.problem.DefaultProblemFactory;
import org.jspecify.annotations.Nullable;

/** Compiles generated Java in memory with the Eclipse compiler, which needs no JDK. */
public final class JavaCompiler {
  /** The package that models are generated in. It has no packages under it. */
  static final String PACKAGE = "org.cinchona.generated";

  private JavaCompiler() {}

  /** Returns the bytes of each class, by its binary name. */
  public static Map<String, byte[]> compile(Emitter.Generated generated) {
    // Java 8 has all that generated code uses, and no modules to set up.
    CompilerOptions options =
        new CompilerOptions(
            Map.of(
                CompilerOptions.OPTION_Source,
                "1.8",
                CompilerOptions.OPTION_Compliance,
                "1.8",
                CompilerOptions.OPTION_TargetPlatform,
                "1.8"));
    List<CompilationResult> results = new ArrayList<>();
    Compiler compiler =
        new Compiler(
            new ClassPath(),
            DefaultErrorHandlingPolicies.exitAfterAllProblems(),
            options,
            results::add,
            new DefaultProblemFactory(Locale.ROOT));
    compiler.compile(
        new ICompilationUnit[] {
          new CompilationUnit(generated.source().toCharArray(), generated.path(), "UTF-8")
        });
    Map<String, byte[]> classes = new TreeMap<>();
    for (CompilationResult result : results) {
      if (result.hasErrors()) {
        throw new IllegalStateException(
            "the code generated for this model is faulty",
            new AssertionError(result.getErrors()[0]));
      }
      for (ClassFile file : result.getClassFiles()) {
        classes.put(CharOperation.toString(file.getCompoundName()), file.getBytes());
      }
    }
    return classes;
  }

  /** Finds types among this program's own classes, and so needs no class path on disk. */
  private static final class ClassPath implements INameEnvironment {
    @Override
    public @Nullable NameEnvironmentAnswer findType(char[][] name) {
      String path = new String(CharOperation.concatWith(name, '/')) + ".class";
      if (!path.startsWith("java/") && !path.startsWith("org/")) {
        return null;
      }
      try (InputStream in = JavaCompiler.class.getClassLoader().getResourceAsStream(path)) {
        return in == null
            ? null
            : new NameEnvironmentAnswer(
                new ClassFileReader(in.readAllBytes(), path.toCharArray()), null);
      } catch (IOException | ClassFormatException e) {
        throw new IllegalStateException("cannot read " + path, e);
      }
    }

    @Override
    public @Nullable NameEnvironmentAnswer findType(char[] name, char[][] inPackage) {
      return findType(CharOperation.arrayConcat(inPackage, name));
    }

    @Override
    public boolean isPackage(char[] @Nullable [] parent, char[] name) {
      String path =
          CharOperation.toString(
                  parent == null ? new char[][] {name} : CharOperation.arrayConcat(parent, name))
              + ".";
      return (path.startsWith("java.") || path.startsWith("org."))
          && Character.isLowerCase(name[0])
          && (path.equals(PACKAGE + ".") || !path.startsWith(PACKAGE + "."));
    }

    @Override
    public void cleanup() {}
  }
}
