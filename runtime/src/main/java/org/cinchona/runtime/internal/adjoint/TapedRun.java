package org.cinchona.runtime.internal.adjoint;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.field.MeanJacobian;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.readings.Probe;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.run.ResumableRun;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.start.Anderson;
import org.cinchona.runtime.internal.start.SteadyStart;
import org.jspecify.annotations.Nullable;

/** The mean field of one scenario, run in the one run loop with a tape, for its gradient. */
final class TapedRun {
  /** Implicit steps of this many days forget all that an equilibrium does not conserve. */
  private static final double LONG_STEP = 1e7;

  /** Each leaves a smaller share of a slow mode than the last, and costs one solve. */
  private static final int LONG_STEPS = 4;

  /**
   * The most periods that the adjoint of a cycle goes round. With acceleration it needs far fewer.
   */
  private static final int MAX_PERIODS = 500;

  /** It stops once a period changes it by this share of the first change. */
  private static final double SETTLED = 1e-9;

  final TapedModel taped;
  private final LinkedModel model;
  private final ResumableRun run;
  private final Options options;

  /** {@code base} gives the parameters any values. See {@link LikelihoodGradient} for the level. */
  TapedRun(Setup base, int[] parameters, List<Probe> probes, int level) {
    model = base.model();
    options = base.options();
    Activity activity = new Activity(model, base.request().scenario, base.given(), parameters);
    Network network = new Network(model, activity.structure(base.values()));
    double relative = LikelihoodGradient.tolerance(level);
    // Coarse levels look less often for a brief pulse.
    double longest = JumpProcess.longestStep(network, options.until()) * Math.max(1, 32 >> level);
    taped =
        new TapedModel(
            activity,
            parameters,
            base.values(),
            probes,
            new TapedStepper.Accuracy(
                relative, Math.min(options.step(), longest), 2 + level * (level + 1) / 2));
    run = new ResumableRun(network, taped.stepper, null, options);
    run.takeMedians();
    run.record(taped.tape);
  }

  /** Runs at some values. A model with a steady start needs the setup that has those. */
  void run(double[] values, @Nullable Setup setup) {
    taped.set(values, options.until());
    SteadyStart start = setup == null ? null : setup.steadyStart();
    run.steadyStart =
        setup == null || start == null ? null : initial -> note(start.from(initial), setup);
    run.start(0, 0);
    taped.read(run::advanceTo);
  }

  /** The search itself is not taped. Its result follows the parameters as an implicit function. */
  private ResumableRun.Snapshot note(ResumableRun.Snapshot steady, Setup setup) {
    StartTables start = model.tables().startTables();
    if (start.kind() == StartTables.Kind.CYCLE) {
      Runnable period =
          taped.tape.apart(
              () -> {
                run.startFrom(steady, -setup.fixed(start.period()));
                run.runToJustBefore(0, Stepper.Outputs.NONE);
              });
      taped.tape.add(() -> repeat(period, steady.slots()));
    } else {
      double[] rest = setup.values().clone();
      System.arraycopy(steady.slots(), 0, rest, 0, steady.slots().length);
      rest[model.slots().time()] = SteadyStart.HELD_TIME;
      new Switches(model).set(rest[model.slots().time()], rest);
      MeanJacobian jacobian = new MeanJacobian(setup.network());
      jacobian.factor(List.of(Arrays.copyOf(rest, steady.slots().length)), LONG_STEP);
      taped.stepper.settle(rest, LONG_STEP, LONG_STEPS, jacobian.solver());
    }
    taped.tape.add(this::clearTotals);
    return steady;
  }

  private void clearTotals() {
    for (int total : model.tables().startTables().totals()) {
      taped.tape.a[total] = 0;
    }
  }

  /**
   * Sweeps back over period after period, until only the adjoints of what is conserved are left.
   */
  private void repeat(Runnable period, double[] state) {
    double[] a = taped.tape.a;
    double[] weights = new double[a.length];
    IntStream.range(0, state.length)
        .filter(
            slot ->
                slot < model.slots().variables()
                    || slot > model.slots().time() + model.tables().switches().size())
        .forEach(slot -> weights[slot] = Functions.finite(Math.abs(state[slot])));
    Anderson anderson = new Anderson();
    double first = 0;
    taped.stepper.flush();
    for (int count = 0; count < MAX_PERIODS; count++) {
      double[] before = a.clone();
      period.run();
      taped.stepper.flush();
      clearTotals();
      double[] move = new double[a.length];
      Arrays.setAll(move, i -> Functions.finite(a[i] - before[i]));
      double change =
          IntStream.range(0, state.length).mapToDouble(i -> Math.abs(weights[i] * move[i])).sum();
      first = Math.max(first, change);
      if (!(change > SETTLED * first)) {
        return;
      }
      System.arraycopy(anderson.next(before, move, weights), 0, a, 0, a.length);
    }
  }
}
