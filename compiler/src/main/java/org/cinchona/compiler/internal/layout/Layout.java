package org.cinchona.compiler.internal.layout;

import java.util.List;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.compiler.internal.optimise.FactoredTransition;
import org.cinchona.runtime.internal.model.ModelTables;

/**
 * The phase that gives each value a slot and each formula a shape, and fills the runtime's tables.
 */
public record Layout(SlotPlan plan, ModelTables tables, Nodes nodes) {
  public static Layout of(
      Expanded expanded, List<FactoredTransition> transitions, List<ModelFile> files, Nodes nodes) {
    TableBuilder builder = new TableBuilder(expanded, transitions, files, nodes);
    return new Layout(builder.plan, builder.tables(), nodes);
  }
}
