package org.cinchona.analysis.internal;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.Definitions;
import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.ParameterValues;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;

/**
 * The distributions of the drawn parameters. One may read others, as a district's value does the
 * national mean; it is then drawn after them, from what they give.
 */
public record JointPrior(List<Factor> parts) implements Serializable {
  /**
   * One parameter's distribution.
   *
   * @param slots where its arguments are
   * @param arguments their values with nothing drawn
   * @param level 0 if it reads no other drawn parameter, else one more than the highest that it
   *     reads
   */
  public record Factor(
      int parameter, Distribution distribution, int[] slots, double[] arguments, int level)
      implements Serializable {}

  /** Picks the value of the part with a number, given its arguments. */
  public interface Pick {
    double value(int number, Distribution distribution, double[] arguments);
  }

  static JointPrior of(Setup base, List<ModelTables.Prior> priors) {
    Request request = base.request();
    List<BitSet> reads =
        priors.stream()
            .map(
                prior ->
                    Definitions.parametersUnder(
                        request.model,
                        request.scenario,
                        request.settings.keySet(),
                        prior.arguments()))
            .toList();
    int[] levels = new int[priors.size()];
    Map<Integer, Integer> numbers = new HashMap<>();
    priors.forEach(prior -> numbers.put(prior.parameter(), numbers.size()));
    for (boolean raised = true; raised; ) {
      raised = false;
      for (int i = 0; i < levels.length; i++) {
        for (int parameter : reads.get(i).stream().toArray()) {
          // A distribution that reads its own parameter means the declared value.
          int other = numbers.getOrDefault(parameter, i);
          if (other != i && levels[i] <= levels[other]) {
            levels[i] = levels[other] + 1;
            raised = true;
          }
        }
        if (levels[i] > levels.length) {
          throw new BadRequest(
              "the distribution of '"
                  + Points.parameter(request, priors.get(i).parameter())
                  + "' reads others that read each other",
              "give one of them a distribution of plain numbers");
        }
      }
    }
    return new JointPrior(
        IntStream.range(0, levels.length)
            .mapToObj(
                i ->
                    new Factor(
                        priors.get(i).parameter(),
                        priors.get(i).distribution(),
                        priors.get(i).arguments(),
                        Arrays.stream(priors.get(i).arguments()).mapToDouble(base::fixed).toArray(),
                        levels[i]))
            .toList());
  }

  public boolean isHierarchical() {
    return parts.stream().anyMatch(part -> part.level() > 0);
  }

  /** Returns the same distributions, each held where the declared values put it. */
  public JointPrior flattened() {
    return new JointPrior(
        parts.stream()
            .map(
                part ->
                    new Factor(
                        part.parameter(), part.distribution(), part.slots(), part.arguments(), 0))
            .toList());
  }

  /** Returns the same distributions, each of which reads what a request has been given before. */
  JointPrior conditional() {
    return new JointPrior(
        parts.stream()
            .map(
                part ->
                    new Factor(
                        part.parameter(),
                        part.distribution(),
                        part.slots(),
                        part.arguments(),
                        part.level() + 1))
            .toList());
  }

  /**
   * Returns a request with every drawn parameter set. One whose arguments are impossible is NaN.
   */
  public Request draw(Request given, Pick pick) {
    Request request = given;
    for (int level = 0, left = parts.size(); left > 0; level++) {
      double[] v =
          level == 0
              ? new double[0]
              : ParameterValues.unchecked(request.model, request.scenario, request.settings);
      Map<Integer, Double> drawn = new LinkedHashMap<>();
      for (int i = 0; i < parts.size(); i++) {
        Factor part = parts.get(i);
        if (part.level() == level) {
          double[] arguments =
              level == 0
                  ? part.arguments()
                  : Arrays.stream(part.slots()).mapToDouble(slot -> v[slot]).toArray();
          drawn.put(
              part.parameter(),
              part.distribution().accepts(arguments)
                  ? pick.value(i, part.distribution(), arguments)
                  : Double.NaN);
          left--;
        }
      }
      request = request.withSettings(drawn);
    }
    return request;
  }
}
