package org.cinchona.runtime.internal.link;

import java.util.List;
import org.cinchona.runtime.internal.model.ModelTables;

/** The parameters and the outputs that a block has for all its members, in their order. */
public final class BlockNames {
  private BlockNames() {}

  public static List<ModelTables.Parameter> parameters(Block block) {
    return new ValueLinker(Linker.shell(block)).parameters();
  }

  public static List<ModelTables.Output> outputs(Block block) {
    ValueLinker values = new ValueLinker(Linker.shell(block));
    return values.columns().stream().map(values::output).toList();
  }
}
