package org.cinchona.runtime.internal.request;

import java.util.BitSet;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Memo;
import org.cinchona.runtime.internal.link.Block;
import org.cinchona.runtime.internal.link.Linker;
import org.cinchona.runtime.internal.link.Placement;
import org.cinchona.runtime.internal.link.RunInputs;
import org.cinchona.runtime.internal.link.Zeros;
import org.cinchona.runtime.internal.model.BlockTables;
import org.cinchona.runtime.internal.model.Kernel;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.parts.PartGroups;
import org.cinchona.runtime.internal.parts.Parts;
import org.cinchona.runtime.internal.start.Calibration;
import org.cinchona.runtime.internal.start.Pasts;
import org.jspecify.annotations.Nullable;

/**
 * A model, with the dear results that its runs share for as long as it is loaded. Threads share it.
 */
public final class LoadedModel {
  /** A plan's parts at one draw. */
  public record Draw(PartGroups groups, RunSpecification specification) {}

  /** What some groups of parts are found from. */
  public record Grouping(RunSpecification base, List<Integer> varied, BitSet free) {}

  public final LinkedModel linked;
  public final Pasts pasts;

  /** Each memo has room for what a few threads or scenarios need at once. */
  public final Memo<RunSpecification, Calibration> calibrations = new Memo<>(4);

  public final Memo<Parts.Pattern, Parts> parts = new Memo<>(2);
  public final Memo<Grouping, PartGroups> groups = new Memo<>(2);
  public final Memo<Draw, IntFunction<Request>> partRequests = new Memo<>(4);

  /** Where its slots are, if it is linked from a block. */
  public final @Nullable Placement placement;

  /** The block's slots that a member's run reads. */
  public final BitSet runInputs;

  private final Memo<Placement.View, LoadedModel> views = new Memo<>(2);

  public LoadedModel(LinkedModel linked) {
    this(linked, new Pasts());
  }

  LoadedModel(LinkedModel linked, Pasts pasts) {
    this(linked, pasts, null);
  }

  private LoadedModel(Placement placement) {
    this(Linker.link(placement, Zeros.NONE), new Pasts(), placement);
  }

  private LoadedModel(LinkedModel linked, Pasts pasts, @Nullable Placement placement) {
    this.placement = placement;
    runInputs = placement == null ? new BitSet() : RunInputs.of(placement.block);
    this.linked = linked;
    this.pasts = pasts;
  }

  /** Returns what a public model stands for. */
  public static LoadedModel of(Handle<?> model) {
    return (LoadedModel) model.inside;
  }

  public ModelTables tables() {
    return linked.tables();
  }

  /**
   * Loads generated code. Of a block it links only the shell, unless the model has data to be
   * fitted to.
   */
  public static LoadedModel from(Kernel kernel) {
    BlockTables shape = kernel.block();
    if (shape == null) {
      return new LoadedModel(new LinkedModel(kernel));
    }
    Block block = new Block(kernel, shape);
    return new LoadedModel(
        block.tables.observations().isEmpty() ? Linker.shell(block) : placementOfAll(block));
  }

  private static Placement placementOfAll(Block block) {
    return Placement.ofRuns(block, IntStream.range(0, block.members.size()).toArray());
  }

  /** Tells whether it has no rules of its own, and is run only in parts. */
  public boolean isShell() {
    return placement != null && placement.view == Placement.View.SHELL;
  }

  /** Returns it with all members in one model. Its parameters and outputs keep their numbers. */
  public LoadedModel whole() {
    return placement == null || !isShell()
        ? this
        : views.get(Placement.View.RUNS, () -> new LoadedModel(placementOfAll(placement.block)));
  }

  /** Returns a model with all of its variables and their starts. */
  public LoadedModel start() {
    return placement == null || !isShell()
        ? this
        : views.get(Placement.View.START, () -> new LoadedModel(Linker.start(placement.block)));
  }
}
