package org.cinchona.runtime.internal.ensemble;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.output.Trajectory;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.RunSpecification;
import org.cinchona.runtime.internal.request.Work;
import org.cinchona.runtime.internal.setup.Setup;
import org.jspecify.annotations.Nullable;

/** Some runs in a row of one setup. */
final class Batch implements Work<Batch.Done> {
  private static final long serialVersionUID = 1L;

  /** A {@link Trajectory} without its setup. {@code times} is empty if it has every row. */
  record Run(
      double[] times,
      double[] values,
      double[] afterwards,
      double[] states,
      double[] zeroSince,
      @Nullable Fault fault)
      implements Serializable {
    static Run lastRowOf(Trajectory run) {
      double[] none = {};
      return new Run(
          new double[] {run.times()[run.times().length - 1]},
          run.lastRow(),
          none,
          none,
          none,
          null);
    }

    Trajectory of(Setup setup, int number) {
      return new Trajectory(
          setup,
          number,
          times.length == 0 ? setup.shownTimes() : times,
          values,
          afterwards,
          states,
          zeroSince);
    }
  }

  /** {@code failures} are those of parts on another machine. */
  record Done(List<Run> runs, List<Fault> failures, long nanos) implements Serializable {}

  private final RunSpecification order;
  private final int first;
  private final int count;
  private final boolean lastRowOnly;
  private final boolean partsMayFail;

  /** On the machine that made it, a batch uses its thread's recorder. */
  private final transient @Nullable Supplier<Recorder> recorders;

  Batch(
      RunSpecification order,
      int first,
      int count,
      boolean lastRowOnly,
      boolean partsMayFail,
      Supplier<Recorder> recorders) {
    this.partsMayFail = partsMayFail;
    this.order = order;
    this.first = first;
    this.count = count;
    this.lastRowOnly = lastRowOnly;
    this.recorders = recorders;
  }

  @Override
  public Done run(LoadedModel model) {
    List<Fault> failures = new ArrayList<>();
    Recorder recorder =
        recorders != null
            ? recorders.get()
            : new Recorder(
                new Setup(order.request(model).withFailures(partsMayFail ? failures::add : null)));
    long began = System.nanoTime();
    List<Run> runs = new ArrayList<>(count);
    double[] none = {};
    for (int i = 0; i < count; i++) {
      try {
        Trajectory run = recorder.record(first + i);
        runs.add(
            lastRowOnly
                ? Run.lastRowOf(run)
                : new Run(
                    run.times() == recorder.setup().shownTimes() ? none : run.times(),
                    run.values(),
                    run.afterwards(),
                    run.states(),
                    run.zeroSince(),
                    null));
      } catch (RunFault fault) {
        runs.add(new Run(none, none, none, none, none, fault.fault()));
      }
    }
    return new Done(runs, failures, System.nanoTime() - began);
  }
}
