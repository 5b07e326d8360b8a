package org.cinchona.analysis.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.Definitions;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.setup.Setup;

/**
 * The draws of a fit, and what becomes of the uncertain values that they lack.
 *
 * @param drawsTheRest whether all those are drawn from their distributions. Otherwise only those
 *     are whose distribution reads a fitted value, as that of a district with no data does.
 */
public record Posterior(List<Sweep.Axis> columns, List<double[]> rows, boolean drawsTheRest) {
  int[] fitted() {
    return columns.stream().flatMapToInt(column -> Arrays.stream(column.parameters())).toArray();
  }

  private List<ModelTables.Prior> lacking(Request request) {
    Set<Integer> fitted = Arrays.stream(fitted()).boxed().collect(Collectors.toSet());
    return request.model.tables().priors().stream()
        .filter(
            prior ->
                !fitted.contains(prior.parameter()) && Priors.isOpen(request, prior.parameter()))
        .toList();
  }

  /** Returns the parameters that a scenario draws from their distributions. */
  List<Integer> drawn(Request request) {
    List<ModelTables.Prior> lacking = lacking(request);
    List<BitSet> reads =
        lacking.stream()
            .map(
                prior ->
                    Definitions.parametersUnder(
                        request.model, request.scenario, Set.of(), prior.arguments()))
            .toList();
    BitSet moving = new BitSet();
    Arrays.stream(fitted()).forEach(moving::set);
    for (int before = -1; before != moving.cardinality(); ) {
      before = moving.cardinality();
      IntStream.range(0, lacking.size())
          .filter(i -> drawsTheRest || reads.get(i).intersects(moving))
          .forEach(i -> moving.set(lacking.get(i).parameter()));
    }
    return lacking.stream().map(ModelTables.Prior::parameter).filter(moving::get).toList();
  }

  /** Returns the names of the uncertain values that any of some scenarios holds fixed. */
  public List<String> held(List<Request> requests) {
    Set<String> held = new LinkedHashSet<>();
    for (Request request : requests) {
      Set<Integer> drawn = new HashSet<>(drawn(request));
      lacking(request).stream()
          .filter(prior -> !drawn.contains(prior.parameter()))
          .forEach(prior -> held.add(Points.parameter(request, prior.parameter())));
    }
    return List.copyOf(held);
  }

  /** Returns a scenario at each of so many draws. What it or a setting gives is left alone. */
  IntFunction<Request> of(Request request, int draws) {
    Options options = new Setup(request).options();
    List<Integer> drawn = drawn(request);
    Priors rest = drawn.isEmpty() ? null : new Priors(request, drawn);
    double[][] cube = rest == null ? new double[0][] : rest.hypercube(draws);
    return draw -> {
      Map<Integer, Double> values = new LinkedHashMap<>();
      double[] row = rows.get((int) ((long) draw * rows.size() / draws));
      for (int column = 0; column < row.length; column++) {
        for (int parameter : columns.get(column).parameters()) {
          if (Priors.isOpen(request, parameter)) {
            values.put(parameter, row[column]);
          }
        }
      }
      Request point = request.withRowsOf(options).withSettings(values);
      return rest == null ? point : rest.drawGiven(point, cube[draw]);
    };
  }
}
