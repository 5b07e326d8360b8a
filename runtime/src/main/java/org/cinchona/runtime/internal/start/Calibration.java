package org.cinchona.runtime.internal.start;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.model.Unit;
import org.jspecify.annotations.Nullable;

/**
 * The values that meet a model's targets, in the mean field of its first scenario.
 *
 * @param starts the steady start that those values give, for the model or for each of its parts
 */
public record Calibration(List<Result> results, Map<LinkedModel, SteadyStart.Found> starts) {
  public static final Calibration NONE = new Calibration(List.of(), Map.of());

  /** An error lists so many of the targets that are out of reach. */
  private static final int LISTED = 10;

  /** The value found for the parameter with a number, and the two sides of its target there. */
  public record Result(int parameter, double value, double left, double right, boolean met) {
    /** Returns it for the same parameter under another number. */
    public Result numbered(int number) {
      return new Result(number, value, left, right, met);
    }
  }

  /** What was found for one model, or one part. */
  public record Piece(List<Result> results, SteadyStart.@Nullable Found start) {}

  /** Returns the targets whose parameters have no setting. */
  public static List<StartTables.Target> open(LinkedModel model, Map<Integer, Double> settings) {
    return model.tables().startTables().targets().stream()
        .filter(target -> !settings.containsKey(target.parameter()))
        .toList();
  }

  /** Returns the calibration with some results, and refuses one that misses a target. */
  public static Calibration of(
      LinkedModel model, List<Result> results, Map<LinkedModel, SteadyStart.Found> starts) {
    List<Result> sorted =
        results.stream().sorted(Comparator.comparingInt(Result::parameter)).toList();
    refuseMisses(model, sorted.stream().filter(result -> !result.met()).toList());
    return new Calibration(sorted, starts);
  }

  private static void refuseMisses(LinkedModel model, List<Result> misses) {
    if (misses.isEmpty()) {
      return;
    }
    String each =
        misses.stream()
            .limit(LISTED)
            .map(
                miss -> {
                  ModelTables.Parameter parameter =
                      model.tables().parameters().get(miss.parameter());
                  return "no value of '"
                      + parameter.name()
                      + "' reaches the target "
                      + Numbers.brief(miss.right())
                      + "; the nearest is "
                      + Numbers.brief(miss.left())
                      + ", at "
                      + Numbers.brief(miss.value())
                      + (parameter.unit().is(Unit.RATE)
                          ? " / day"
                          : parameter.unit().is(Unit.TIME) ? " days" : "");
                })
            .collect(Collectors.joining("\n  and "));
    throw model.tables().startTables().targets().stream()
        .filter(target -> target.parameter() == misses.get(0).parameter())
        .findFirst()
        .orElseThrow()
        .site()
        .fault(
            Code.TARGET_OUT_OF_REACH,
            each + (misses.size() > LISTED ? "\n  and " + (misses.size() - LISTED) + " more" : ""),
            "check the target, widen the parameter's range, or give it a value with --set");
  }

  /** Returns the values as settings. A later scenario that gives one of its own keeps that. */
  public Map<Integer, Double> settingsFor(LinkedModel model, int scenario) {
    Map<Integer, Double> settings = new HashMap<>();
    results.forEach(result -> settings.put(result.parameter(), result.value()));
    if (!results.isEmpty()) {
      Map<Integer, Integer> first = definitions(model.tables().scenarios().get(0));
      definitions(model.tables().scenarios().get(scenario))
          .forEach(
              (parameter, slot) -> {
                if (!slot.equals(first.get(parameter))) {
                  settings.remove(parameter);
                }
              });
    }
    return settings;
  }

  private static Map<Integer, Integer> definitions(ModelTables.Scenario scenario) {
    return IntStream.range(0, scenario.parameters().length)
        .boxed()
        .collect(Collectors.toMap(i -> scenario.parameters()[i], i -> scenario.definitions()[i]));
  }
}
