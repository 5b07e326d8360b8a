package org.cinchona.runtime.internal.start;

import java.util.Arrays;
import java.util.function.Consumer;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.run.ResumableRun;

/** Runs the period before the start again and again, each time with the past of the time before. */
final class RepeatedPeriod implements Shooting.PeriodMap {
  /** The states along a period at which its Jacobian is taken. */
  private static final int SAMPLES = 12;

  /** The end of the last period. */
  ResumableRun.Snapshot last;

  private final ResumableRun run;
  private final LinkedModel model;
  private final double period;
  private boolean awaitsTheSame = true;

  RepeatedPeriod(ResumableRun run, LinkedModel model, double period, ResumableRun.Snapshot first) {
    this.run = run;
    this.model = model;
    this.period = period;
    last = first;
  }

  @Override
  public double[] run(double[] start, Consumer<double[]> states) {
    run.startFrom(new ResumableRun.Snapshot(last, start), -period);
    run.runToJustBefore(0, samples(run.stepper().interpolates() ? SAMPLES : 4, states));
    EventTables.Action ending = run.ending();
    if (ending != null) {
      throw ending
          .site()
          .fault(
              Code.NO_STEADY_START,
              "this ends the run before its cycle is found",
              "give it a condition such as 'time >= 0', or start from 'initial'");
    }
    ResumableRun.Snapshot end = new ResumableRun.Snapshot(run);
    awaitsTheSame = end.awaitsTheSameAs(last, period);
    last = end;
    return last.slots();
  }

  @Override
  public double reach() {
    return last.reach();
  }

  @Override
  public boolean awaitsTheSame() {
    return awaitsTheSame;
  }

  private Stepper.Outputs samples(int count, Consumer<double[]> states) {
    return new Stepper.Outputs() {
      private int taken;

      @Override
      public double nextTime() {
        return taken < count ? period * ((taken + 0.5) / count - 1) : Double.POSITIVE_INFINITY;
      }

      @Override
      public void accept(double[] v) {
        taken++;
        states.accept(Arrays.copyOf(v, model.slots().firstParameter()));
      }
    };
  }
}
