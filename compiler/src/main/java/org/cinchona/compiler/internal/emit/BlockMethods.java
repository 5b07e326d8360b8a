package org.cinchona.compiler.internal.emit;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import java.util.Arrays;
import java.util.Optional;
import javax.lang.model.element.Modifier;
import org.cinchona.compiler.internal.layout.Layout;
import org.cinchona.compiler.internal.load.Hashes;
import org.cinchona.runtime.internal.model.BlockTables;
import org.cinchona.runtime.internal.model.Kernel;
import org.cinchona.runtime.internal.model.MemberTables;
import org.cinchona.runtime.internal.model.TableCodec;

/** Writes {@code Kernel.block} and {@code Kernel.members}. */
final class BlockMethods {
  private BlockMethods() {}

  /** The members are read from a resource beside a class, unless there is none. */
  static void addTo(
      TypeSpec.Builder kernel, Layout.Indexed indexed, Optional<ClassName> beside, String stamp) {
    kernel.addMethod(
        method("block", BlockTables.class)
            .addComment(
                "Each value above is one for each member of '$L' that it is about.",
                JavaText.lineComment(indexed.block().set()))
            .addStatement("return $L", TableSource.packed(indexed.block()))
            .build());
    kernel.addMethod(
        method("members", MemberTables.class)
            .addStatement(
                "return $L",
                beside
                    .map(
                        self ->
                            CodeBlock.of(
                                "$T.beside($T.class, $S)", MemberTables.class, self, stamp))
                    .orElseGet(() -> TableSource.packed(indexed.members())))
            .build());
  }

  /**
   * Ties a resource to its block, and to its members too where the class has constants for them.
   */
  static String stampOf(Layout layout, Layout.Indexed indexed, boolean constants) {
    BlockTables block = indexed.block();
    boolean named =
        constants
            && (Arrays.stream(block.outputHomes())
                    .anyMatch(home -> !block.homes().get(home).isNational())
                || layout.plan().parameters.stream()
                    .limit(layout.tables().parameters().size())
                    .anyMatch(parameter -> !parameter.indices().isEmpty()));
    return Kernel.CONTRACT
        + " "
        + Hashes.of(
            Hashes.of(TableCodec.pack(block))
                + Hashes.of(TableCodec.pack(layout.tables()))
                + (named ? indexed.members().names() : ""));
  }

  private static MethodSpec.Builder method(String name, Class<?> type) {
    return MethodSpec.methodBuilder(name)
        .addAnnotation(Override.class)
        .addModifiers(Modifier.PUBLIC)
        .returns(type);
  }
}
