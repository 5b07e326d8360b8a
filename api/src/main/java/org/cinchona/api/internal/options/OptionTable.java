package org.cinchona.api.internal.options;

import java.nio.file.Path;
import java.util.List;
import org.cinchona.analysis.internal.fit.Fit;
import org.cinchona.runtime.internal.model.EngineKind;

/** Every option, once. The flags, the clients' protocol and run.json's arguments follow from it. */
public final class OptionTable {
  private static final int MAX_THREADS = 1024;
  private static final int MAX_EFFORT = 1_000_000;

  public static final Option<String> SCENARIO =
      Option.of("scenario", Kind.TEXT, "NAME", "A scenario to run; may be repeated. Default: all.")
          .repeated();
  public static final Option<EngineKind> ENGINE =
      Option.of(
          "engine",
          Kind.choice(EngineKind.class),
          "leap|exact|ode",
          "Default: the model's, or leap.");
  public static final Option<Integer> RUNS =
      Option.of("runs", Kind.COUNT, "N", "Runs of each scenario. Default: the model's, or 1.")
          .within(runs -> runs >= 1, "at least 1", "give a number such as 100");
  public static final Option<Long> SEED =
      Option.of("seed", Kind.LONG, "N", "Default: the model's, or 1.");
  public static final Option<Integer> THREADS =
      Option.of("threads", Kind.COUNT, "N", "Default: all cores. It changes no result.")
          .changingNoResult()
          .within(
              threads -> threads >= 1 && threads <= MAX_THREADS,
              "from 1 to " + MAX_THREADS,
              "leave it out to use all cores");
  public static final Option<String> SPARK =
      Option.of(
              "spark",
              Kind.TEXT,
              "MASTER",
              "Work on Apache Spark, such as 'local[2]'. It changes no result.")
          .changingNoResult();
  public static final Option<String> UNTIL =
      Option.of(
          "until",
          Kind.TEXT,
          "T",
          "The end, such as 10years. A bare number is a value of the time column.");
  public static final Option<String> EVERY =
      Option.of("every", Kind.TEXT, "T", "The time between rows. Default: the model's, or a day.");
  public static final Option<String> BY =
      Option.of("by", Kind.TEXT, "PERIOD", "A row for each calendar week, month, quarter or year.")
          .within(
              by -> by.matches("(?i)week|month|quarter|year"),
              "a calendar period",
              "write week, month, quarter or year");
  public static final Option<String> STEP =
      Option.of("step", Kind.TEXT, "T", "A cap on the engine's steps. None is needed.");
  public static final Option<Double> TOLERANCE =
      Option.of(
              "tolerance",
              Kind.NUMBER,
              "E",
              "The relative error of a step of the ode engine, such as 1e-6.")
          .within(
              error -> error >= 1e-13 && error <= 1e-2,
              "from 1e-13 to 0.01",
              "give a relative error such as 1e-6");
  public static final Option<String> SET =
      Option.of(
              "set",
              Kind.TEXT,
              "NAME[.MEMBER]=VALUE",
              "A parameter's value, such as bite_rate=0.3/day; may be repeated. It applies after"
                  + " the scenario.")
          .repeated()
          .within(
              setting -> setting.indexOf('=') > 0, "a name and a value", "write --set NAME=VALUE");

  public static final Option<String> REFERENCE =
      Option.of(
          "reference",
          Kind.TEXT,
          "NAME",
          "The scenario that the report compares against. Default: the first, or the one chosen"
              + " before.");
  public static final Option<Boolean> UNCERTAINTY =
      Option.flag(
          "uncertainty",
          "Draw the parameters from their distributions. A plan is then the best on average.");
  public static final Option<Path> POSTERIOR =
      Option.of(
          "posterior",
          Kind.FILE,
          "FILE",
          "Take the parameters from the rows of a fit's posterior.csv.");
  public static final Option<Integer> REPLICATES =
      Option.of(
          "replicates",
          Kind.COUNT,
          "N",
          "The runs for each draw. Default: 1, or 2 for run with --uncertainty alone.");
  public static final Option<String> PARQUET =
      Option.of(
              "parquet",
              Kind.TEXT,
              "DIR",
              "With --spark, a new folder into which the executors write the runs.")
          .changingNoResult();
  public static final Option<Integer> HISTORIES =
      Option.of("histories", Kind.COUNT, "N", "Follow N individuals through the first run.");
  public static final Option<String> FOLLOW =
      Option.of(
          "follow",
          Kind.TEXT,
          "POPULATION",
          "With --histories, whom to follow. Default: the first stochastic population.");

  public static final Option<String> PARAM =
      Option.of(
              "param",
              Kind.TEXT,
              "NAME[.MEMBER]",
              "A parameter to analyse or fit; may be repeated. Default: all that can be.")
          .repeated();
  public static final Option<SensitivityMethod> SENSITIVITY_METHOD =
      Option.of(
          "method",
          Kind.choice(SensitivityMethod.class),
          "oat|prcc|sobol",
          "One at a time (the default), or over the declared distributions.");
  public static final Option<Double> FACTOR =
      Option.of(
              "factor",
              Kind.NUMBER,
              "F",
              "For oat, what to scale by; may be repeated, or a list with commas. Default: 0.8 and"
                  + " 1.2.")
          .repeated();
  public static final Option<Integer> SAMPLES =
      Option.of(
          "samples", Kind.COUNT, "N", "For prcc and sobol, the size of the sample. Default: 256.");

  public static final Option<String> GRID =
      Option.of(
              "vary",
              Kind.TEXT,
              "NAME[.MEMBER]=VALUES",
              "One axis of a grid: A,B,C or LOW:HIGH:COUNT. May be repeated.")
          .repeated();
  public static final Option<Path> TABLE =
      Option.of(
          "table",
          Kind.FILE,
          "FILE",
          "A CSV file with a column for each parameter and a row for each point.");

  public static final Option<Fit.Method> FIT_METHOD =
      Option.of(
          "method",
          Kind.choice(Fit.Method.class),
          "nuts|mcmc|mle|pmcmc|abc",
          "Default: nuts where the model has gradients, else mcmc.");
  public static final Option<String> HOLD_OUT =
      Option.of(
          "hold-out",
          Kind.TEXT,
          "T",
          "The last stretch of the data, such as 6months, to predict and not to fit.");
  public static final Option<Integer> CHAINS =
      effort("chains|starts", 1, "Chains, or the starts of mle. Default: 4, or 8.");
  public static final Option<Integer> PARTICLES =
      effort("particles", 1, "For pmcmc. Default: 200.");
  public static final Option<Integer> WARMUP =
      effort(
          "warmup",
          0,
          "Steps in which each chain adapts. Default: 300 for nuts, 1000, or 500 for pmcmc.");
  public static final Option<Integer> DRAWS =
      effort(
          "draws",
          10,
          "Draws kept of each chain, or by abc. Default: 1000, 2000 for mcmc, 500 for abc.");
  public static final Option<Integer> GENERATIONS =
      effort("generations", 1, "The most for abc. Default: 20.");
  public static final Option<Boolean> RESUME =
      Option.flag("resume", "Go on from the checkpoint in the folder for results.")
          .changingNoResult();

  public static final Option<String> DECISION =
      Option.of(
              "vary",
              Kind.TEXT,
              "NAME[.MEMBER][=VALUES]",
              "A parameter to choose: in its declared range, in LOW:HIGH, or among A,B,C. May be"
                  + " repeated.")
          .repeated();
  public static final Option<String> MINIMISE =
      Option.of(
          "minimise|minimize", Kind.TEXT, "OUTPUT", "The output whose final value is to be least.");
  public static final Option<String> MAXIMISE =
      Option.of(
          "maximise|maximize",
          Kind.TEXT,
          "OUTPUT",
          "The output whose final value is to be greatest.");
  public static final Option<String> LIMIT =
      Option.of(
              "limit",
              Kind.TEXT,
              "OUTPUT<=VALUE",
              "A limit on a final value, with <= or >=. May be repeated. A,B,C or LOW:HIGH:COUNT"
                  + " gives a frontier.")
          .repeated();
  public static final Option<String> AT_MOST =
      limit("at-most", "A limit with <=, in a spelling that no shell takes for a redirection.");
  public static final Option<String> AT_LEAST = limit("at-least", "The same, for >=.");

  public static final Option<Path> MAP =
      Option.of("map", Kind.FILE, "FILE", "Add maps, from a GeoJSON file of the districts.");
  public static final Option<String> MAP_BY =
      Option.of(
          "map-by", Kind.TEXT, "PROPERTY", "The property of the shapes that names the districts.");

  /** Those of every command that runs a model. */
  static final List<Option<?>> OF_RUNS =
      List.of(SCENARIO, ENGINE, RUNS, SEED, THREADS, SPARK, UNTIL, EVERY, BY, STEP, TOLERANCE, SET);

  private OptionTable() {}

  private static Option<Integer> effort(String names, int least, String description) {
    return Option.of(names, Kind.COUNT, "N", description)
        .within(
            count -> count >= least && count <= MAX_EFFORT,
            "from " + least + " to " + MAX_EFFORT,
            "leave it out for the default");
  }

  private static Option<String> limit(String name, String description) {
    return Option.of(name, Kind.TEXT, "OUTPUT=VALUE", description)
        .repeated()
        .within(
            text -> text.matches("[^<>=]+=[^<>=]+"),
            "an output and a value",
            "write it as in --" + name + " spending=1000000");
  }
}
