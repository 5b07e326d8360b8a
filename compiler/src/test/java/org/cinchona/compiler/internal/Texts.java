package org.cinchona.compiler.internal;

import org.cinchona.compiler.internal.load.Location;
import org.cinchona.grammar.internal.CompileException;
import org.junit.jupiter.api.Assertions;

/** Compiles text as if it were the file model.cin. */
public final class Texts {
  private Texts() {}

  public static Location at(String text) {
    return Location.Overlaid.withText(Location.of("model.cin", Texts.class.getClassLoader()), text);
  }

  static String errorsOf(String text) {
    return String.valueOf(
        Assertions.assertThrows(CompileException.class, () -> Compilation.of(at(text)))
            .getMessage());
  }
}
