package org.cinchona.compiler.internal.emit;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import java.util.Optional;
import javax.lang.model.element.Modifier;
import org.cinchona.compiler.internal.layout.Layout;
import org.cinchona.runtime.internal.model.BlockTables;
import org.cinchona.runtime.internal.model.MemberTables;

/** Writes {@code Kernel.block} and {@code Kernel.members}. */
final class BlockMethods {
  private BlockMethods() {}

  /** The members are read from a resource beside a class, unless there is none. */
  static void addTo(TypeSpec.Builder kernel, Layout.Indexed indexed, Optional<ClassName> beside) {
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
                    .map(self -> CodeBlock.of("$T.beside($T.class)", MemberTables.class, self))
                    .orElseGet(() -> TableSource.packed(indexed.members())))
            .build());
  }

  private static MethodSpec.Builder method(String name, Class<?> type) {
    return MethodSpec.methodBuilder(name)
        .addAnnotation(Override.class)
        .addModifiers(Modifier.PUBLIC)
        .returns(type);
  }
}
