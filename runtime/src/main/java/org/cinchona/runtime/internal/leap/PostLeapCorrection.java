package org.cinchona.runtime.internal.leap;

import java.util.Arrays;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.SlopeWeights;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;
import org.cinchona.runtime.internal.network.JumpProcess;

/**
 * The events that a leap's draws would have caused within that leap, had the rates followed them.
 * They are made up in the next leap, by scaling their channels. So feedback is delayed by a leap
 * but not lost, and the spread between runs stays right with long leaps.
 */
final class PostLeapCorrection {
  /** The most that a channel is scaled by. What is left over stays owed. */
  private static final double MAX_SHARE = 0.25;

  /** The slopes' weights for the next leap. */
  final double[] weights;

  private final JumpProcess process;
  private final StoichiometryMatrix stoichiometry;
  private final int[] sensitive;
  private final double[] owed;
  private final double[] share;
  private final double[] missed;

  PostLeapCorrection(JumpProcess process) {
    this.process = process;
    stoichiometry = process.model().stoichiometry();
    sensitive = process.sensitiveChannels();
    weights = process.network().weights().clone();
    owed = new double[sensitive.length];
    share = new double[sensitive.length];
    missed = new double[sensitive.length];
  }

  double[] owed() {
    return owed;
  }

  void clear() {
    Arrays.fill(owed, 0);
  }

  /** Sets the weights for a prediction that makes up nothing. */
  void unscaled(double[] given) {
    System.arraycopy(given, 0, weights, 0, weights.length);
  }

  /** Sets the weights for a leap, from the unscaled ones and the channels' present fluxes. */
  void plan(double[] unscaled, double[] fluxes, double length) {
    unscaled(unscaled);
    SlopeWeights layout = process.model().weights();
    for (int i = 0; i < sensitive.length; i++) {
      int channel = sensitive[i];
      double wanted = fluxes[channel] > 0 ? owed[i] / (fluxes[channel] * length) : 0;
      share[i] = wanted > MAX_SHARE ? MAX_SHARE : wanted < -MAX_SHARE ? -MAX_SHARE : wanted;
      for (int at = layout.first(channel); at < layout.first(channel + 1); at++) {
        weights[at] *= 1 + share[i];
      }
    }
  }

  /** Scales the prediction's integrals of the fluxes as its weights were scaled. */
  void scale(double[] integrals, int offset) {
    for (int i = 0; i < sensitive.length; i++) {
      integrals[offset + sensitive[i]] *= 1 + share[i];
    }
  }

  /**
   * Measures what a leap missed, and returns the most that any channel did against its own spread.
   */
  double measure(double[] v, LeapPredictor predictor, double length) {
    double worst = 0;
    for (int i = 0; i < sensitive.length; i++) {
      int channel = sensitive[i];
      int source = stoichiometry.source()[channel];
      double gap =
          Functions.usable(v[stoichiometry.driver()[channel]])
              - Functions.usable(predictor.endSlots()[stoichiometry.driver()[channel]]);
      double integral = predictor.values()[predictor.fluxes + channel];
      double weight = process.channelWeight()[channel];
      double flux =
          gap * (source < 0 ? length : predictor.values()[predictor.occupancies + source]) / 2;
      double square = flux * weight * flux * weight / (1 + weight * Math.abs(integral));
      worst = square > worst ? square : worst;
      missed[i] = flux - integral * share[i] / (1 + share[i]);
    }
    return Math.sqrt(worst);
  }

  /** Books what was last measured, once its leap is accepted. */
  void commit() {
    for (int i = 0; i < owed.length; i++) {
      owed[i] += missed[i];
    }
  }
}
