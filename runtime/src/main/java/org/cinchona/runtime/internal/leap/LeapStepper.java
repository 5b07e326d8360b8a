package org.cinchona.runtime.internal.leap;

import org.cinchona.runtime.internal.engine.RunState;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.exact.ExactStepper;
import org.cinchona.runtime.internal.model.ParameterValues;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;
import org.cinchona.runtime.internal.network.CurvatureBound;
import org.cinchona.runtime.internal.network.JumpProcess;

/**
 * Chooses each leap's length, and hands over to the exact stepper where a leap would hold too few
 * events to pay. A leap predicts the mean field, draws a walk with the prediction's means, passes
 * its chance on to the continuous variables, and ends early at a critical jump.
 */
public final class LeapStepper {
  /**
   * A prediction this far past a limit of {@link TauSelector} is made again, shorter. Nothing has
   * been drawn yet, so that biases nothing. At 1, about every other prediction would be wasted.
   */
  private static final double MAX_ERROR_RATIO = 1.6;

  /**
   * The events that a leap may leave to the next one's correction, as a share of their channel's
   * spread. More gives longer leaps, and delays feedback further.
   */
  private static final double CORRECTION_LIMIT = 0.14;

  /**
   * A draw this many times past that limit is thrown away. Rejection biases the draws, so it is set
   * where ordinary chance never reaches.
   */
  private static final double MAX_CORRECTION_RATIO = 7;

  /** What a leap costs, in events of the exact stepper: once, and for each busy channel. */
  private static final double FIXED_COST = 12;

  private static final double CHANNEL_COST = 2;

  /** Beyond so many channels, events grow dearer too, and each further one counts for less. */
  private static final int FEW_CHANNELS = 200;

  private static final double FURTHER_COST = 0.4;

  private final JumpProcess process;
  private final RunState state;
  private final double[] v;
  private final ExactStepper exact;
  private final double longestLeap;
  private final CriticalTransitions criticalTransitions;
  private final PostLeapCorrection correction;
  private final LeapPredictor predictor;
  private final ChainBinomial chainBinomial;
  private final NoiseResponse response;
  private final TauSelector tauSelector;
  private final CurvatureBound curvature;
  private final FeedbackBound feedback;
  private final double[] fluxes;
  private final double[] before;

  /** The length that the last leaps allow, or 0 where there is nothing to go by. */
  private double allowed;

  /** A running mean of the squared correction ratio for each unit of a leap's length. */
  private double correctionRate;

  private boolean criticalFires;

  /**
   * Leaps are at most {@code longestLeap} long, and the prediction's steps at most {@code maxStep}.
   */
  public LeapStepper(
      JumpProcess process, RunState state, ExactStepper exact, double longestLeap, double maxStep) {
    this.process = process;
    this.state = state;
    this.exact = exact;
    this.longestLeap = longestLeap;
    v = state.v;
    criticalTransitions = new CriticalTransitions(process);
    correction = new PostLeapCorrection(process);
    predictor = new LeapPredictor(process, state, correction.weights, maxStep);
    chainBinomial = new ChainBinomial(process, state, predictor, criticalTransitions.critical);
    response = new NoiseResponse(process, state, predictor, chainBinomial);
    feedback = new FeedbackBound(process, predictor);
    tauSelector = new TauSelector(process, predictor, chainBinomial, feedback);
    curvature = new CurvatureBound(process, true);
    fluxes = new double[process.channelWeight().length];
    before = new double[process.slots().active()];
  }

  /** Forgets the last run. */
  public void reset() {
    predictor.reset();
    response.reset();
    feedback.reset();
    correction.clear();
    allowed = 0;
    correctionRate = 0;
  }

  /** What a run has learnt and still owes, which its copies go on with. */
  private record Learnt(
      double allowed, double correctionRate, double[] owed, FeedbackBound.Measured feedback)
      implements Stepper.Memory {}

  public Stepper.Memory memory() {
    return new Learnt(allowed, correctionRate, correction.owed().clone(), feedback.save());
  }

  public void restore(Stepper.Memory memory) {
    if (memory instanceof Learnt learnt) {
      allowed = learnt.allowed();
      correctionRate = learnt.correctionRate();
      System.arraycopy(learnt.owed(), 0, correction.owed(), 0, learnt.owed().length);
      feedback.restore(learnt.feedback());
    }
  }

  /** Starts with short leaps again, since the rates have jumped. */
  public void afterEdge() {
    feedback.reset();
    allowed = 0;
    correction.clear();
  }

  /** Advances to a time. */
  public void advance(double until) {
    state.refresh();
    while (state.time < until && !state.alarmed) {
      int busy = measureFluxes();
      double cost =
          FIXED_COST
              + FURTHER_COST * busy
              + (CHANNEL_COST - FURTHER_COST) * Math.min(busy, FEW_CHANNELS);
      if (feedback.isDue(v)) {
        measureFeedback(cost);
      }
      criticalTransitions.classify(v, feedback.applies);
      predictor.setRough(feedback.applies && feedback.inSmallGroups);
      double criticalRate = criticalTransitions.criticalAmount(fluxes, 0);
      double leapRate = eventRate() - criticalRate;
      if (allowed == 0) {
        allowed = Math.min(process.span() / 100, 0.5 / tauSelector.typicalHazard(v, fluxes));
      }
      double longest =
          Math.min(
              Math.min(allowed, feedback.applies ? feedback.longest : longestLeap),
              1 / Math.max(Math.sqrt(correctionRate), tauSelector.ofGroups(v, fluxes, 0)));
      double left = until - state.time;
      double unbent = curvature.limit(v, fluxes, Math.min(longest, left), cost / leapRate);
      longest = unbent < Math.min(longest, left) ? Math.max(unbent, Double.MIN_NORMAL) : longest;
      double length = left / Math.ceil(left / longest - 1e-9);
      length = longest >= left ? left : length;
      if (leapRate * Math.min(length, 1 / criticalRate) < cost
          || !leap(length, until, criticalRate, cost / leapRate)) {
        exact.advance(until, (long) (64 + 8 * cost));
        // Lets the limits that only a leap can measure be tried again.
        allowed =
            Math.min(
                Math.min(1.3 * allowed, process.span()), Math.max(allowed, 2 * cost / leapRate));
        correctionRate *= 0.8;
        correction.clear();
        state.refresh();
      }
    }
  }

  private double eventRate() {
    double rate = 0;
    for (int channel = 0; channel < fluxes.length; channel++) {
      rate += process.channelWeight()[channel] * fluxes[channel];
    }
    return rate;
  }

  /**
   * Small groups leap only where that is twice as fast as the other leaps, and as single events.
   */
  private void measureFeedback(double cost) {
    criticalTransitions.classify(v, false);
    double strict =
        1
            / Math.max(
                criticalTransitions.criticalAmount(fluxes, 0), tauSelector.ofGroups(v, fluxes, 0));
    criticalTransitions.classify(v, true);
    correction.unscaled(criticalTransitions.weights);
    // Where another limit holds the leap back, there is nothing to gain.
    double most = Math.min(longestLeap, Math.max(process.span() / 100, 4 * allowed));
    feedback.measure(v, Math.max(strict, cost / eventRate()), most);
  }

  /** Returns how many channels are busy. */
  private int measureFluxes() {
    StoichiometryMatrix stoichiometry = process.model().stoichiometry();
    int busy = 0;
    for (int channel = 0; channel < fluxes.length; channel++) {
      fluxes[channel] = process.channelWeight()[channel] > 0 ? stoichiometry.flux(channel, v) : 0;
      busy += fluxes[channel] > 0 ? 1 : 0;
    }
    return busy;
  }

  /** Leaps by at most {@code wanted}. Returns false if only a leap too short to pay would do. */
  private boolean leap(double wanted, double until, double criticalRate, double shortest) {
    double threshold = -1;
    for (double limit = wanted; limit >= shortest / 2; limit = allowed) {
      threshold = threshold < 0 && criticalRate > 0 ? state.draws.exponential() : threshold;
      correction.plan(criticalTransitions.weights, fluxes, limit);
      double length = forecastToCritical(limit, threshold, criticalRate);
      double measured =
          length > 0 && !curvature.crossesBy(predictor.endSlots()) ? tauSelector.ofForecast(v) : 4;
      if (!(measured <= MAX_ERROR_RATIO)) {
        allowed = (length > 0 ? length : limit) * Math.max(0.1, measured < 10 ? 0.9 / measured : 0);
      } else if (draw(length, until)) {
        measured = Math.max(measured, tauSelector.ofWalk());
        allowed = Math.min(Math.max(allowed, 2 * length), length / measured);
        return true;
      } else {
        allowed = length / 4;
      }
    }
    return false;
  }

  /**
   * Forecasts up to the limit, or to when the critical jumps' integrated rate reaches the
   * threshold. Returns the length, or 0 on failure.
   */
  private double forecastToCritical(double limit, double drawn, double criticalRate) {
    double threshold = drawn;
    double low = 0;
    double high = limit;
    double length = threshold > 0 ? Math.min(limit, threshold / criticalRate) : limit;
    criticalFires = false;
    for (int i = 0; predictor.solve(v, length); i++) {
      correction.scale(predictor.values(), predictor.fluxes);
      double amount = criticalTransitions.criticalAmount(predictor.values(), predictor.fluxes);
      threshold = threshold < 0 && amount > 0 ? state.draws.exponential() : threshold;
      if (amount <= 0 && length == limit) {
        return length;
      }
      double excess = amount - threshold;
      criticalFires = Math.abs(excess) <= 1e-3 * threshold || i == 40;
      if (criticalFires || (excess < 0 && length == limit)) {
        return length;
      }
      low = excess < 0 ? length : low;
      high = excess > 0 ? length : high;
      double newton =
          length
              - excess
                  / criticalTransitions.criticalAmount(predictor.endSlopes(), predictor.fluxes);
      length =
          newton > low && newton < high
              ? newton
              : high == limit && excess < 0 && length < limit && i < 4 ? limit : (low + high) / 2;
    }
    return 0;
  }

  /**
   * Draws the leap that the prediction holds. Returns false, with nothing changed, if it is unsafe.
   */
  private boolean draw(double length, double until) {
    for (int i = process.slots().continuous(); i < before.length; i++) {
      if (!(predictor.values()[i] < 0.999 * ParameterValues.MAX_COUNT)) {
        throw state.overflow();
      }
    }
    System.arraycopy(v, 0, before, 0, before.length);
    chainBinomial.draw(length);
    boolean followed = response.apply(before, length);
    v[process.slots().time()] = state.time + length;
    process.network().evaluateRates(v);
    double measured = correction.measure(v, predictor, length) / CORRECTION_LIMIT;
    correctionRate += 0.15 * (measured * measured / (length * length) - correctionRate);
    if (!followed || measured > MAX_CORRECTION_RATIO || state.faults.find(v) >= 0) {
      System.arraycopy(before, 0, v, 0, before.length);
      state.refresh();
      return false;
    }
    chainBinomial.commit();
    correction.commit();
    if (state.tracker != null) {
      IndividualPaths.follow(process, chainBinomial, state.tracker, before, state, length);
    }
    double from = state.time;
    state.pass(length, until);
    if (criticalFires) {
      measureFluxes();
      criticalTransitions.fireOne(state, fluxes);
    }
    if (state.needsMeans) {
      state.accrue(response.means(), from, length);
    }
    if (criticalFires || Thread.currentThread().isInterrupted()) {
      state.refresh();
    }
    return true;
  }
}
