package org.cinchona.runtime.internal.request;

import java.util.BitSet;
import java.util.List;
import org.cinchona.runtime.internal.Memo;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.parts.PartGroups;
import org.cinchona.runtime.internal.parts.Parts;
import org.cinchona.runtime.internal.start.Calibration;
import org.cinchona.runtime.internal.start.Pasts;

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

  public final Memo<Integer, Parts> parts = new Memo<>(1);
  public final Memo<Grouping, PartGroups> groups = new Memo<>(2);
  public final Memo<Draw, List<Request>> partRequests = new Memo<>(4);

  public LoadedModel(LinkedModel linked) {
    this(linked, new Pasts());
  }

  LoadedModel(LinkedModel linked, Pasts pasts) {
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
}
