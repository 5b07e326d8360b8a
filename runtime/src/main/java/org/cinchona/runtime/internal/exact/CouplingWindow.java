package org.cinchona.runtime.internal.exact;

import java.util.Arrays;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;
import org.cinchona.runtime.internal.network.CountGroup;
import org.cinchona.runtime.internal.network.CurvatureBound;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Network;

/**
 * Limits a window where discrete rates read continuous variables that discrete counts drive. Within
 * a window those variables follow the counts at its start, so it must end before that matters.
 */
final class CouplingWindow {
  /** How far a large group may drift in a window, as a share of its size. */
  private static final double DRIFT = 0.005;

  /** A window this share of the quickest response time may pass over a scarce group's events. */
  private static final double BRIEF = 0.12;

  private final JumpProcess process;
  private final StoichiometryMatrix stoichiometry;
  private final CountGroup[] watches;
  private final CurvatureBound curvature;
  private final double[] fluxes;
  private final double[] hazards;

  /** What each channel takes from its own source. */
  private final double[] exitWeights;

  private final boolean[] stops;
  private boolean anyStops;

  CouplingWindow(JumpProcess process) {
    this.process = process;
    stoichiometry = process.model().stoichiometry();
    watches =
        Arrays.stream(process.watches()).filter(CountGroup::coupled).toArray(CountGroup[]::new);
    curvature = new CurvatureBound(process, false);
    fluxes = new double[stoichiometry.discrete()];
    hazards = new double[process.slots().active()];
    double[] entryWeights = process.model().weights().toEntries(process.network().weights());
    exitWeights = new double[stoichiometry.channels()];
    Arrays.setAll(
        exitWeights,
        channel -> {
          int entry = stoichiometry.entry(channel, stoichiometry.source()[channel]);
          return entry < 0 ? 0 : -entryWeights[entry];
        });
    stops = new boolean[process.slots().active()];
  }

  boolean exists() {
    return watches.length > 0;
  }

  boolean stopsAtAny() {
    return anyStops;
  }

  /** Tells whether a change in this count must end the window. */
  boolean stopsAt(int variable) {
    return stops[variable];
  }

  /** Returns the longest window from the present, and marks the counts that end it early. */
  double limit(double[] v) {
    if (anyStops) {
      Arrays.fill(stops, false);
    }
    anyStops = false;
    for (int channel = 0; channel < fluxes.length; channel++) {
      fluxes[channel] = stoichiometry.flux(channel, v);
    }
    double longest = limitDrift(v);
    double events = 0;
    boolean single = false;
    for (CountGroup watch : curvature.watches()) {
      events += watch.weigh(watch.gross(), fluxes, 0);
      single |= watch.size(v) < CountGroup.SCARCE;
    }
    if (curvature.watches().length == 0) {
      return longest;
    }
    // A steep formula must not be given the mean of counts that lie on both sides of its bend.
    double unbent =
        single ? 0 : curvature.limit(v, fluxes, Math.min(longest, process.span()), 2 / events);
    if (unbent * events > 2) {
      return unbent;
    }
    for (CountGroup watch : curvature.watches()) {
      for (int member : watch.members()) {
        stops[member] = true;
      }
    }
    anyStops = true;
    return Math.min(longest, 4 / events);
  }

  private double limitDrift(double[] v) {
    double longest = Double.POSITIVE_INFINITY;
    double scarceEvents = 0;
    boolean scarce = false;
    for (CountGroup watch : watches) {
      double size = watch.size(v);
      if (size < CountGroup.SCARCE) {
        scarce = true;
        scarceEvents += watch.weigh(watch.gross(), fluxes, 0);
      } else {
        double drift = DRIFT * size;
        longest = Math.min(longest, drift / Math.abs(watch.weigh(watch.net(), fluxes, 0)));
        longest =
            Math.min(
                longest,
                Math.min(
                    10 * drift / watch.weigh(watch.gross(), fluxes, 0),
                    16 * drift * drift / watch.weigh(watch.square(), fluxes, 0)));
      }
    }
    double brief = Math.min(process.span() / 2000, BRIEF / quickestResponse(v));
    if (!scarce || scarceEvents * brief > 1 || longest < brief) {
      return scarce ? Math.min(longest, brief) : longest;
    }
    for (CountGroup watch : watches) {
      if (watch.size(v) < CountGroup.SCARCE) {
        for (int member : watch.members()) {
          stops[member] = true;
        }
      }
    }
    anyStops = true;
    return Math.min(longest, 4 / scarceEvents);
  }

  /**
   * Returns the fastest exit rate of a continuous state, or the typical one of a discrete event.
   */
  private double quickestResponse(double[] v) {
    Network network = process.network();
    Arrays.fill(hazards, 0);
    for (int channel : network.channels()) {
      int source = stoichiometry.source()[channel];
      if (exitWeights[channel] != 0) {
        hazards[source] +=
            exitWeights[channel] * Functions.usable(v[stoichiometry.driver()[channel]]);
      }
    }
    double fastest = 0;
    double events = Double.MIN_NORMAL;
    double weighted = 0;
    for (int i = 0; i < hazards.length; i++) {
      if (i < process.slots().continuous()) {
        fastest = Math.max(fastest, hazards[i]);
      } else {
        events += v[i] * hazards[i];
        weighted += v[i] * hazards[i] * hazards[i];
      }
    }
    return Math.max(fastest, weighted / events);
  }
}
