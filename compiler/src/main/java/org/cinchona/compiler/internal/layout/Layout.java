package org.cinchona.compiler.internal.layout;

import java.util.List;
import java.util.Optional;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.compiler.internal.optimise.FactoredTransition;
import org.cinchona.runtime.internal.link.Block;
import org.cinchona.runtime.internal.model.BlockTables;
import org.cinchona.runtime.internal.model.Kernel;
import org.cinchona.runtime.internal.model.MemberClasses;
import org.cinchona.runtime.internal.model.MemberTables;
import org.cinchona.runtime.internal.model.ModelTables;

/**
 * The phase that gives each value a slot and each formula a shape, and fills the runtime's tables.
 *
 * @param indexed the block and its members, if a set stays an index
 */
public record Layout(SlotPlan plan, ModelTables tables, Optional<Indexed> indexed, Nodes nodes) {
  /** What a model with an index has beside its tables. */
  public record Indexed(BlockTables block, MemberTables members) {
    public MemberClasses classes() {
      return new MemberClasses(block.set(), members.names(), members.classOf());
    }
  }

  public static Layout of(
      Expanded expanded, List<FactoredTransition> transitions, List<ModelFile> files, Nodes nodes) {
    TableBuilder builder = new TableBuilder(expanded, transitions, files, nodes);
    BlockTableBuilder block = new BlockTableBuilder(expanded, builder.plan, nodes);
    return new Layout(
        builder.plan,
        builder.tables(),
        builder.plan.isBlock
            ? Optional.of(new Indexed(block.block(builder.gates), block.members()))
            : Optional.empty(),
        nodes);
  }

  /** Returns the block as the runtime sees it, with no code. */
  public Optional<Block> block() {
    return indexed.map(
        each ->
            new Block(
                new Kernel() {
                  @Override
                  public ModelTables tables() {
                    return tables;
                  }

                  @Override
                  public MemberTables members() {
                    return each.members();
                  }
                },
                each.block()));
  }
}
