package org.cinchona.runtime.internal.request;

import java.io.Serializable;
import java.util.Map;
import org.cinchona.runtime.internal.model.EngineKind;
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
  public Request request(LoadedModel model) {
    return new Request(model, this);
  }
}
