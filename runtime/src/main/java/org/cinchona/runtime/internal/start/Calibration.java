package org.cinchona.runtime.internal.start;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Memo;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.Tasks;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.meanfield.OdeStepper;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.ParameterValues;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.model.Unit;
import org.cinchona.runtime.internal.parts.Part;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.request.RunSpecification;
import org.cinchona.runtime.internal.setup.Setup;
import org.jspecify.annotations.Nullable;

/**
 * The values that meet a model's targets, in the mean field of its first scenario.
 *
 * @param starts the steady start that those values give, for the model or for each of its parts
 */
public record Calibration(List<Result> results, Map<LinkedModel, SteadyStart.Found> starts) {
  static final Calibration NONE = new Calibration(List.of(), Map.of());

  /** An error lists so many of the targets that are out of reach. */
  private static final int LISTED = 10;

  /** The value found for the parameter with a number, and the two sides of its target there. */
  public record Result(int parameter, double value, double left, double right, boolean met) {}

  private static final class Kept {
    final Memo<RunSpecification, Calibration> found = new Memo<>(4);
  }

  record Piece(List<Result> results, SteadyStart.@Nullable Found start) {}

  /** Calibrates each parameter that has a target and no setting. */
  public static Calibration of(Request request) {
    LinkedModel model = request.model;
    if (open(model, request.settings).isEmpty()) {
      return NONE;
    }
    RunSpecification asked =
        new RunSpecification(
            0,
            new HashMap<>(Objects.requireNonNullElse(request.firstSettings, request.settings)),
            Map.of(),
            null,
            EngineKind.ODE,
            null,
            null,
            request.until,
            null,
            model.eventTables().steps().fixed() || request.chosenEngine() == EngineKind.ODE
                ? request.step
                : null,
            null,
            request.tolerance,
            request.rough);
    return model
        .attached(Kept.class, unused -> new Kept())
        .found
        .get(
            asked,
            () -> {
              Request first = asked.request(model);
              first.threads = request.threads;
              first.calibration = NONE;
              return find(first);
            });
  }

  static List<StartTables.Target> open(LinkedModel model, Map<Integer, Double> settings) {
    return model.tables().startTables().targets().stream()
        .filter(target -> !settings.containsKey(target.parameter()))
        .toList();
  }

  private static Calibration find(Request first) {
    LinkedModel model = first.model;
    double[] fixed = ParameterValues.unchecked(model, 0, first.settings);
    int until = model.tables().defaults().until();
    first.until =
        open(model, first.settings).stream()
            .mapToDouble(target -> fixed[target.time()])
            .reduce(first.until != null ? first.until : until < 0 ? 0 : fixed[until], Math::max);
    first.every = Math.max(1, first.until);
    Setup whole = new Setup(first);
    List<Part> parts = whole.parts().all();
    List<Request> requests =
        parts.isEmpty() ? List.of(first) : parts.stream().map(whole::requestFor).toList();
    List<Piece> pieces =
        Tasks.each(
            requests.size(),
            OdeStepper.isLarge(model) ? first.threads : 1,
            i -> new TargetSearch(requests.get(i)).run());
    List<Result> results = new ArrayList<>();
    Map<LinkedModel, SteadyStart.Found> starts = new HashMap<>();
    for (int i = 0; i < pieces.size(); i++) {
      for (Result own : pieces.get(i).results()) {
        int parameter =
            parts.isEmpty() ? own.parameter() : parts.get(i).parameterOf(model, own.parameter());
        results.add(new Result(parameter, own.value(), own.left(), own.right(), own.met()));
      }
      SteadyStart.Found start = pieces.get(i).start();
      if (start != null) {
        starts.put(requests.get(i).model, start);
      }
    }
    results.sort(Comparator.comparingInt(Result::parameter));
    refuseMisses(model, results.stream().filter(result -> !result.met()).toList());
    return new Calibration(List.copyOf(results), starts);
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
