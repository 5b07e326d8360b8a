package org.cinchona.runtime.internal.request;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.time.RowPeriod;
import org.jspecify.annotations.Nullable;

/** All of a request that decides its results, in a form that can be sent to another machine. */
public record RunSpecification(
    int scenario,
    Map<Integer, Double> settings,
    Map<Integer, Double> plan,
    @Nullable Map<Integer, Double> firstSettings,
    @Nullable EngineKind engine,
    @Nullable Integer runs,
    @Nullable Long seed,
    @Nullable Double until,
    @Nullable Double every,
    @Nullable Double step,
    @Nullable RowPeriod by,
    @Nullable Double tolerance,
    boolean rough)
    implements Serializable {
  public static RunSpecification of(Request request) {
    return new RunSpecification(
        request.scenario,
        new HashMap<>(request.settings),
        new HashMap<>(request.plan),
        request.firstSettings == null ? null : new HashMap<>(request.firstSettings),
        request.engine,
        request.runs,
        request.seed,
        request.until,
        request.every,
        request.step,
        request.by,
        request.tolerance,
        request.rough);
  }

  public Request request(LinkedModel model) {
    Request request = new Request(model);
    request.scenario = scenario;
    request.settings.putAll(settings);
    request.plan.putAll(plan);
    request.firstSettings = firstSettings;
    request.engine = engine;
    request.runs = runs;
    request.seed = seed;
    request.until = until;
    request.every = every;
    request.step = step;
    request.by = by;
    request.tolerance = tolerance;
    request.rough = rough;
    return request;
  }
}
