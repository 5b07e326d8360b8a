package org.cinchona.runtime.internal.ensemble;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.link.Placement;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.output.RunInParts;
import org.cinchona.runtime.internal.output.Trajectory;
import org.cinchona.runtime.internal.request.Workers;
import org.cinchona.runtime.internal.setup.Setup;

/**
 * Divides the parts of one run after another among workers. Only a few parts are under way at once.
 */
final class PartsOnWorkers {
  /** With fewer variables, a run is too short to be worth dividing. */
  private static final int SMALLEST = 1000;

  /**
   * With more, a run is divided even where other runs would keep the workers busy, so that its
   * progress shows.
   */
  private static final int LARGE = 20_000;

  private final Workers workers;
  private final Setup setup;
  private final Supplier<Recorder> recorders;
  private final int parts;
  private final Deque<Supplier<PartBatch.Done>> pending = new ArrayDeque<>();
  private final Deque<RunInParts.Share> ready = new ArrayDeque<>();
  private long nanosPerPart = Long.MAX_VALUE;

  /** The parts of all runs that have been handed out, and taken back. */
  private long sent;

  private long taken;

  PartsOnWorkers(Workers workers, Setup setup, Supplier<Recorder> recorders) {
    this.workers = workers;
    this.setup = setup;
    this.recorders = recorders;
    parts = setup.parts().all().size();
  }

  /**
   * Tells whether a setup is better divided by its parts than by its runs. Its results are the same
   * either way.
   */
  static boolean suits(Setup setup, Workers workers) {
    Placement placement = setup.request().loaded.placement;
    long variables = placement == null ? 0 : placement.block.variables();
    return variables >= (setup.options().runs() < 2 * workers.width() ? SMALLEST : LARGE)
        && setup.parts().areApart();
  }

  /** Returns the setup's next run, which has a number. */
  Trajectory next(int run) {
    return Recorder.inRun(
        setup, run, () -> RunInParts.join(setup, run, Stream.generate(this::nextShare).iterator()));
  }

  /** Drops what is left of a run that has failed. */
  void skipRun() {
    long end = (taken + parts - 1) / parts * parts;
    while (taken < end && taken < sent) {
      ready.addAll(ready.isEmpty() ? pending.remove().get().shares() : List.of());
      ready.remove();
      taken++;
    }
    taken = end;
    sent = Math.max(sent, end);
  }

  private RunInParts.Share nextShare() {
    long all = (long) parts * setup.options().runs();
    while (ready.isEmpty()) {
      while (sent < all && pending.size() < 4 * workers.width()) {
        int first = (int) (sent % parts);
        int count = (int) Math.max(1, Math.min(workers.grainNanos() / nanosPerPart, parts - first));
        pending.add(
            workers.submit(
                new PartBatch(
                    setup,
                    setup.firstRun() + (int) (sent / parts),
                    first,
                    first + count,
                    recorders),
                done -> done));
        sent += count;
      }
      PartBatch.Done done = pending.remove().get();
      nanosPerPart = 1 + done.nanos() / done.shares().size();
      ready.addAll(done.shares());
    }
    setup
        .request()
        .stages
        .update("parts of scenario '" + setup.scenarioName() + "' are run", ++taken, all);
    return ready.remove();
  }
}
