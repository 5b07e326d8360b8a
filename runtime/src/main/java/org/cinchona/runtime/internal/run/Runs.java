package org.cinchona.runtime.internal.run;

import java.io.Serializable;
import java.util.function.Function;
import org.cinchona.runtime.internal.balance.Balance;
import org.cinchona.runtime.internal.delay.WindowedStepper;
import org.cinchona.runtime.internal.engine.EventConditions;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.meanfield.OdeStepper;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.step.FixedStepper;
import org.cinchona.runtime.internal.stochastic.JumpStepper;
import org.cinchona.runtime.internal.stochastic.SlowScaleStepper;
import org.jspecify.annotations.Nullable;

/** Puts together a run of a network in the engine that its options name. */
public final class Runs {
  private Runs() {}

  /** A process is for the stochastic engines. No solver's step is longer than {@code maxStep}. */
  public static ResumableRun of(
      Network network,
      @Nullable JumpProcess process,
      @Nullable Balance balance,
      Options options,
      Accuracy accuracy,
      double maxStep) {
    LinkedModel model = network.model();
    boolean fixed = model.eventTables().steps().fixed();
    boolean stochastic = options.engine() != EngineKind.ODE;
    EventConditions triggers =
        fixed || model.eventTables().margins().length == 0
            ? null
            : new EventConditions(network, options.until());
    if (!fixed && process == null) {
      return new ResumableRun(
          network,
          new OdeStepper(
              network,
              options.until(),
              maxStep,
              options.step(),
              accuracy.tolerance(),
              accuracy.rough(),
              triggers),
          triggers,
          options);
    }
    double longestLeap =
        model.tables().delayTables().isEmpty()
            ? options.step()
            : Math.min(options.step(), options.until() / WindowedStepper.IN_A_RUN);
    Function<JumpProcess, JumpStepper> jumps =
        of ->
            new JumpStepper(
                of, options.engine() == EngineKind.LEAP, longestLeap, maxStep, triggers);
    Stepper stepper =
        process == null
            ? new FixedStepper(network, options.step(), stochastic)
            : balance == null
                ? jumps.apply(process)
                : new SlowScaleStepper(process, balance, jumps);
    return new ResumableRun(
        network,
        model.tables().delayTables().isEmpty()
            ? stepper
            : new WindowedStepper(
                stepper, network, options.until(), fixed ? options.step() : 0, stochastic),
        triggers,
        options);
  }

  public static double maxStep(Network network, Options options) {
    return Math.min(options.step(), JumpProcess.longestStep(network, options.until()));
  }

  /** How finely the mean field is solved. See {@link Request}. */
  public record Accuracy(@Nullable Double tolerance, boolean rough) implements Serializable {
    /** Returns the relative error of a step. */
    public double of(LinkedModel model) {
      return model.eventTables().steps().fixed()
          ? 1e-13
          : OdeStepper.tolerance(model, tolerance, rough);
    }
  }
}
