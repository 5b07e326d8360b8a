package org.cinchona.analysis.internal;

/**
 * The rows of the result tables. A component's name, in snake case, is its column's. A last array
 * holds columns that the model names. docs/commands.md and the pages of the analyses explain them.
 */
public final class ResultRows {
  private ResultRows() {}

  /** A row of summary.csv, which may also have a period. */
  public record Summary(
      String scenario,
      double time,
      String output,
      double mean,
      double sd,
      double min,
      double q025,
      double q25,
      double median,
      double q75,
      double q975,
      double max) {}

  /** What the means by period read of one. */
  public record Mean(double time, double mean) {}

  /** A row of states.csv. */
  public record State(String scenario, double time, String population, String state, double mean) {}

  /** A row of curves.csv. */
  public record Curve(String scenario, int run, double time, double[] outputs) {}

  /** A row of finals.csv: each output, and then since when each has been zero. */
  public record Final(String scenario, int run, double[] ending) {}

  /** A row of costs.csv. */
  public record Cost(
      String scenario,
      String reference,
      double cost,
      double dalys,
      double extraCost,
      double extraCostSe,
      double dalysAverted,
      double dalysAvertedSe,
      double costPerDalyAverted,
      String status,
      double icer) {}

  /** A row of calibration.csv. */
  public record Calibrated(String parameter, double value, double target, double reached) {}

  /** A row of histories.csv. */
  public record History(String scenario, int individual, double time, String state) {}

  /** A row of sensitivity.csv. */
  public record Scaled(
      String parameter,
      double factor,
      String output,
      double mean,
      double min,
      double max,
      double value,
      String scenario,
      String note) {}

  /** A row of prcc.csv or sobol.csv. */
  public record Index(
      String parameter,
      String index,
      String output,
      double estimate,
      double low,
      double high,
      String scenario) {}

  /** A row of sweep.csv. */
  public record Swept(
      String scenario,
      String output,
      double mean,
      double sd,
      double q025,
      double median,
      double q975,
      double[] parameters) {}

  /** A row of draws.csv. */
  public record Draw(String scenario, int run, int draw, double[] parameters) {}

  /** A row of uncertainty.csv. */
  public record Spread(
      String scenario,
      String output,
      double sd,
      double sdParameters,
      double sdChance,
      double shareParameters) {}

  /** A row of posterior.csv. */
  public record Posterior(double[] parameters) {}

  /** A row of estimates.csv. */
  public record Estimate(
      String parameter,
      double estimate,
      double low,
      double high,
      double rhat,
      double ess,
      String unit) {}

  /** A row of diagnostics.csv. */
  public record Diagnostic(String parameter, double rhat, double essBulk, double essTail) {}

  /** A row of priors.csv. */
  public record Prior(String parameter, double share, double value) {}

  /** A row of distances.csv. */
  public record Distance(String distance, double median, double low, double high) {}

  /** A row of predictions.csv. */
  public record Prediction(
      String observation,
      double time,
      double observed,
      double model,
      double modelLow,
      double modelHigh,
      double predicted,
      double predictedLow,
      double predictedHigh) {}

  /** A row of periods.csv. */
  public record ObservedPeriod(
      String observation,
      double time,
      double from,
      double to,
      String period,
      boolean heldOut,
      boolean covered) {}

  /** A row of plan.csv, in a plan that needs no units. */
  public record Setting(String scenario, String parameter, double value) {}

  /** A row of any other plan.csv. */
  public record SettingWithUnit(String scenario, String parameter, double value, String unit) {}

  /** A row of changes.csv. */
  public record Change(
      String parameter, double present, double best, double low, double high, double sameInDraws) {}

  /** A row of frontier.csv. */
  public record Frontier(
      String scenario, double limit, double used, double objective, double lastUnit, double gap) {}
}
