package org.cinchona.runtime.internal.stochastic;

import java.util.function.Function;
import org.cinchona.runtime.internal.balance.Balance;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.random.RandomStream;

/** Leaps with fast cycles at their balance while that is right, and else through every round. */
public final class SlowScaleStepper implements Stepper {
  /** The balance is checked at least this often in a run. */
  private static final int LOOKS = 16;

  /** The stepper of the model as it is written. Its slots are the run's. */
  public final JumpStepper whole;

  private final Balance balance;
  private final JumpStepper lumped;
  private final double[] v;
  private final int size;
  private final double longest;
  private boolean wasLumped;
  private boolean disturbed;

  /** {@code stepper} makes one for a process. */
  public SlowScaleStepper(
      JumpProcess process, Balance balance, Function<JumpProcess, JumpStepper> stepper) {
    this.balance = balance;
    whole = stepper.apply(process);
    lumped = stepper.apply(balance.lumped);
    v = whole.values();
    size = process.slots().firstParameter();
    longest = process.span() / LOOKS;
  }

  @Override
  public void markEntered(double time, double[] occupied) {
    whole.markEntered(time, occupied);
    lumped.markEntered(time, occupied);
  }

  @Override
  public double[] values() {
    return v;
  }

  @Override
  public void reset(RandomStream draws) {
    whole.reset(draws);
    lumped.reset(draws);
    wasLumped = false;
  }

  @Override
  public void begin() {
    whole.begin();
  }

  @Override
  public void disturb(double time) {
    whole.disturb(time);
    disturbed = true;
  }

  @Override
  public double advance(double from, double to) {
    double length = (to - from) / Math.ceil((to - from) / longest - 1e-9);
    boolean lumps = length > balance.mixingTime() && balance.holds(v);
    if (!lumps) {
      if (wasLumped) {
        whole.disturb(from);
      }
      wasLumped = false;
      return whole.advance(from, Math.min(to, from + 10 * balance.mixingTime()));
    }
    double[] own = lumped.values();
    System.arraycopy(v, 0, own, 0, size);
    balance.gather(own);
    lumped.takeOver();
    if (disturbed || !wasLumped) {
      lumped.disturb(from);
    }
    disturbed = false;
    wasLumped = true;
    double reached = lumped.advance(from, to - from < 1.5 * length ? to : from + length);
    System.arraycopy(own, 0, v, 0, size);
    balance.scatter(v, whole.draws());
    whole.takeOver();
    return reached;
  }
}
