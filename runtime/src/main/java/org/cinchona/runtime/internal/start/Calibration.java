package org.cinchona.runtime.internal.start;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.model.Unit;
import org.jspecify.annotations.Nullable;

/**
 * The values that meet a model's targets, in the mean field of its first scenario.
 *
 * @param starts the steady start that those values give, by the members of each part, or by none
 *     for the model as it is
 * @param failures by parameter number, why no value was found
 */
public record Calibration(
    List<Result> results,
    Map<List<Integer>, SteadyStart.Found> starts,
    Map<Integer, Fault> failures)
    implements Serializable {
  public static final Calibration NONE = new Calibration(List.of(), Map.of(), Map.of());

  /** An error lists so many of the targets that are out of reach. */
  private static final int LISTED = 10;

  /** The value found for the parameter with a number, and the two sides of its target there. */
  public record Result(int parameter, double value, double left, double right, boolean met)
      implements Serializable {
    /** Returns it for the same parameter under another number. */
    public Result numbered(int number) {
      return new Result(number, value, left, right, met);
    }
  }

  /**
   * What was found for one model or one part, or the fault that left it with nothing.
   *
   * @param guesses the first values that the model gave
   * @param slope for a lone target, how much its relative miss grows with the value's logarithm; or
   *     NaN
   */
  public record Piece(
      List<Result> results,
      SteadyStart.@Nullable Found start,
      @Nullable Fault fault,
      double[] guesses,
      double slope)
      implements Serializable {
    public static Piece without(@Nullable Fault fault) {
      return new Piece(List.of(), null, fault, new double[0], Double.NaN);
    }

    public boolean isSolved() {
      return fault == null && results.stream().allMatch(Result::met);
    }
  }

  /** Returns the targets whose parameters have no setting. */
  public static List<StartTables.Target> open(LinkedModel model, Map<Integer, Double> settings) {
    return model.tables().startTables().targets().stream()
        .filter(target -> !settings.containsKey(target.parameter()))
        .toList();
  }

  /**
   * Returns the share of one part, which has some members, and the whole model's parameters with
   * some numbers.
   */
  public Calibration of(List<Integer> members, int[] parameters) {
    Map<Integer, Integer> own = new HashMap<>();
    IntStream.range(0, results.isEmpty() ? 0 : parameters.length)
        .forEach(i -> own.put(parameters[i], i));
    SteadyStart.Found start = starts.get(members);
    return new Calibration(
        results.stream()
            .filter(result -> own.containsKey(result.parameter()))
            .map(result -> result.numbered(own.getOrDefault(result.parameter(), -1)))
            .toList(),
        start == null ? Map.of() : Map.of(List.of(), start),
        Map.of());
  }

  /** Returns it with the starts of only some parts, to be sent with their work. */
  public Calibration withStartsOf(List<List<Integer>> parts) {
    return new Calibration(
        results,
        parts.stream()
            .filter(starts::containsKey)
            .collect(Collectors.toMap(members -> members, starts::get)),
        failures);
  }

  /** Returns the fault of some results that miss their targets. */
  public static Fault outOfReach(LinkedModel model, List<Result> misses) {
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
    return Fault.at(
        model.tables().startTables().targets().stream()
            .filter(target -> target.parameter() == misses.get(0).parameter())
            .findFirst()
            .orElseThrow()
            .site(),
        Code.TARGET_OUT_OF_REACH,
        each + (misses.size() > LISTED ? "\n  and " + (misses.size() - LISTED) + " more" : ""),
        "check the target, widen the parameter's range, or give it a value with --set");
  }

  /** Returns the values as settings. A later scenario that gives one of its own keeps that. */
  public Map<Integer, Double> settingsFor(LinkedModel model, int scenario) {
    Map<Integer, Double> settings = new HashMap<>();
    results.forEach(result -> settings.put(result.parameter(), result.value()));
    return kept(settings, model, scenario);
  }

  /** Returns the failures that a scenario suffers from. */
  public Map<Integer, Fault> failuresFor(LinkedModel model, int scenario) {
    return kept(new HashMap<>(failures), model, scenario);
  }

  private static <T> Map<Integer, T> kept(
      Map<Integer, T> byParameter, LinkedModel model, int scenario) {
    if (!byParameter.isEmpty()) {
      Map<Integer, Integer> first = definitions(model.tables().scenarios().get(0));
      definitions(model.tables().scenarios().get(scenario))
          .forEach(
              (parameter, slot) -> {
                if (!slot.equals(first.get(parameter))) {
                  byParameter.remove(parameter);
                }
              });
    }
    return byParameter;
  }

  private static Map<Integer, Integer> definitions(ModelTables.Scenario scenario) {
    return IntStream.range(0, scenario.parameters().length)
        .boxed()
        .collect(Collectors.toMap(i -> scenario.parameters()[i], i -> scenario.definitions()[i]));
  }
}
