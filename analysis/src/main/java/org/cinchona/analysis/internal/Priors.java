package org.cinchona.analysis.internal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;

/** The declared distributions of one scenario. A value that it or a setting gives is not drawn. */
public final class Priors {
  final Request request;
  public final List<ModelTables.Prior> declared;

  public final JointPrior joint;

  private final Setup base;

  /** With no parameters named, it takes all that have a distribution. */
  public Priors(Request request, List<Integer> named) {
    this.request = request;
    base = new Setup(request);
    ModelTables model = request.model.tables();

    for (int parameter : named) {
      if (model.priors().stream().noneMatch(prior -> prior.parameter() == parameter)) {
        throw none("'" + Points.parameter(request, parameter) + "' has no distribution");
      }
    }
    if (model.priors().isEmpty()) {
      throw none("no parameter of " + model.name() + " has a distribution");
    }
    declared =
        model.priors().stream()
            .filter(
                prior ->
                    (named.isEmpty() || named.contains(prior.parameter()))
                        && isOpen(request, prior.parameter()))
            .toList();
    joint = JointPrior.of(base, declared);
  }

  /** Tells whether neither the scenario nor a setting gives a parameter its value. */
  static boolean isOpen(Request request, int parameter) {
    return !request.settings.containsKey(parameter)
        && Arrays.stream(request.model.tables().scenarios().get(request.scenario).parameters())
            .noneMatch(given -> given == parameter);
  }

  private static BadRequest none(String cause) {
    return new BadRequest(
        cause,
        "declare one, as in 'param k = 0.3 ~ uniform(0.2, 0.4)' or 'override { k ~ uniform(0.2,"
            + " 0.4) }'");
  }

  public Priors requireAny() {
    if (declared.isEmpty()) {
      throw new BadRequest(
          "scenario '"
              + Points.scenario(request)
              + "' or a setting fixes every parameter that has a distribution",
          "pick another scenario, or set fewer values");
    }
    return this;
  }

  long seed() {
    return base.options().seed();
  }

  String name(int i) {
    return Points.parameter(request, declared.get(i).parameter());
  }

  /** Returns the request with each parameter at a quantile. Every point has the same rows. */
  Request at(double[] quantiles) {
    Request point = draw(joint, request.withRowsOf(base.options()), quantiles);
    if (request.scenario != 0 && !base.calibrated().isEmpty()) {
      Request first = request.inFirstScenario();
      Map<Integer, Double> settings = new HashMap<>(point.settings);
      settings
          .keySet()
          .removeIf(
              parameter -> !request.settings.containsKey(parameter) && !isOpen(first, parameter));
      return point.withFirstSettings(settings);
    }
    return point;
  }

  /**
   * Returns a point with each parameter at a quantile, given the values that the point has already.
   */
  Request drawGiven(Request point, double[] quantiles) {
    return draw(joint.conditional(), point, quantiles);
  }

  private static Request draw(JointPrior from, Request point, double[] quantiles) {
    return from.draw(
        point,
        (i, distribution, arguments) ->
            distribution.quantile(Math.max(1e-12, Math.min(1 - 1e-12, quantiles[i])), arguments));
  }

  /** Returns the parameters' values at some quantiles. */
  double[] valuesAt(double[] quantiles) {
    Map<Integer, Double> settings = at(quantiles).settings;
    return declared.stream()
        .mapToDouble(prior -> settings.getOrDefault(prior.parameter(), Double.NaN))
        .toArray();
  }

  /** Returns a Latin hypercube, point by point. A parameter has the same column in any scenario. */
  double[][] hypercube(int points) {
    double[][] cube = new double[points][declared.size()];
    for (int i = 0; i < declared.size(); i++) {
      RandomStream draws = new RandomStream(seed(), -1L - declared.get(i).parameter());
      for (int point = 0; point < points; point++) {
        int other = (int) (draws.uniform() * (point + 1));
        cube[point][i] = cube[other][i];
        cube[other][i] = (point + draws.uniform()) / points;
      }
    }
    return cube;
  }
}
