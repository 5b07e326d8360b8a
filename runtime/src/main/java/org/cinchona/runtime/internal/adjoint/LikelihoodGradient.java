package org.cinchona.runtime.internal.adjoint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.readings.Observations;
import org.cinchona.runtime.internal.readings.Probe;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.start.Calibration;
import org.jspecify.annotations.Nullable;

/**
 * The log-likelihood of a model's data in the mean field, with its gradient by some parameters. It
 * is the discrete adjoint, so its cost does not grow with their number. One thread uses it.
 */
public final class LikelihoodGradient {
  /** Each level from 0 to this solves ten times as finely as the one before. */
  public static final int FINEST = 9;

  private final Request request;
  private final int[] fitted;

  /** The calibrated parameters, which the runs take after the fitted ones. */
  private final int[] calibrated;

  private final int level;
  private final boolean searches;
  private final TapedRun data;
  private final Observations observations;
  private final BitSet densities = new BitSet();

  /** The run of the first scenario whose probes are the two sides of each target. */
  private final @Nullable TapedRun targets;

  /** For each calibrated parameter, its place among those that the data's run takes, or -1. */
  private final int[] places;

  /**
   * Takes a request that sets the fitted parameters to values at which the model can start.
   *
   * @param until the time after which data are left out
   * @throws NoGradient if the likelihood has none
   */
  public LikelihoodGradient(Request request, int[] fitted, double until, int level) {
    this.request = request;
    this.fitted = fitted;
    this.level = level;
    Setup base = new Setup(request);
    ModelTables tables = request.model.tables();
    calibrated = base.calibrated().stream().mapToInt(Calibration.Result::parameter).toArray();
    searches = calibrated.length > 0 || tables.startTables().kind() != StartTables.Kind.INITIAL;
    // A later scenario may give a calibrated parameter a value of its own.
    int[] taken = Arrays.stream(calibrated).filter(base.given()::contains).toArray();
    places =
        Arrays.stream(calibrated)
            .map(each -> Arrays.binarySearch(taken, each))
            .map(place -> place < 0 ? -1 : fitted.length + place)
            .toArray();
    observations = new Observations(request.model, until);
    observations.points.forEach(point -> densities.set(point.probe()));
    data = new TapedRun(base, join(fitted, taken), observations.probes, level);
    targets =
        calibrated.length == 0
            ? null
            : new TapedRun(first(base), join(fitted, calibrated), sides(base), level);
  }

  /** Returns the first level whose steps make at most a relative error. */
  public static int levelFor(double error) {
    return (int) Math.min(FINEST, Math.ceil(-3.001 - Math.log10(error)));
  }

  static double tolerance(int level) {
    return Math.pow(10, -3 - level);
  }

  private static int[] join(int[] first, int[] second) {
    return IntStream.concat(Arrays.stream(first), Arrays.stream(second)).toArray();
  }

  private List<Probe> sides(Setup base) {
    Setup first = first(base);
    List<Probe> probes = new ArrayList<>();
    for (int parameter : calibrated) {
      for (StartTables.Target target : request.model.tables().startTables().targets()) {
        if (target.parameter() == parameter) {
          double time = first.fixed(target.time());
          probes.add(Probe.at(target.left(), time));
          probes.add(Probe.at(target.right(), time));
        }
      }
    }
    return probes;
  }

  /** Returns the setup of the scenario that is calibrated. */
  private static Setup first(Setup setup) {

    return setup.request().scenario == 0 ? setup : new Setup(setup.request().withScenario(0));
  }

  /**
   * Returns the log-likelihood at the values of the fitted parameters, and writes its gradient.
   *
   * @throws RunFault if the model fails there
   * @throws TapeFull if the run takes too many steps
   */
  public double at(double[] values, double[] gradient) {
    Setup setup = null;
    double[] all = values;
    if (searches) {
      setup = new Setup(request.withSettings(Request.values(fitted, values)));
      all = withCalibrated(values, setup, i -> places[i] >= 0);
    }
    data.run(all, setup);
    double sum = 0;
    for (Observations.Point point : observations.points) {
      sum += point.logDensity(data.taped.readings, data.taped.tape.v);
    }
    if (!Double.isFinite(sum)) {
      return sum;
    }
    double[] direct = data.taped.gradient(probe -> densities.get(probe) ? 1 : 0);
    System.arraycopy(direct, 0, gradient, 0, fitted.length);
    if (targets != null && setup != null) {
      targets.run(withCalibrated(values, setup, i -> true), first(setup));
      throughCalibration(targets, direct, gradient);
    }
    return sum;
  }

  private double[] withCalibrated(double[] values, Setup setup, IntPredicate taken) {
    return DoubleStream.concat(
            Arrays.stream(values),
            IntStream.range(0, calibrated.length)
                .filter(taken)
                .mapToDouble(i -> setup.calibrated().get(i).value()))
        .toArray();
  }

  /** The calibrated values move so that the targets stay met: the implicit function theorem. */
  private void throughCalibration(TapedRun sides, double[] direct, double[] gradient) {
    int count = calibrated.length;
    double[][] rows = new double[count][];
    Arrays.setAll(
        rows,
        target -> sides.taped.gradient(side -> side / 2 != target ? 0 : side % 2 == 0 ? 1 : -1));
    double[][] transposed = new double[count][count];
    for (int i = 0; i < count; i++) {
      for (int target = 0; target < count; target++) {
        transposed[i][target] = rows[target][fitted.length + i];
      }
    }
    DecompositionSolver solver =
        new LUDecomposition(MatrixUtils.createRealMatrix(transposed), Double.MIN_NORMAL)
            .getSolver();
    if (solver.isNonSingular()) {
      double[] multipliers =
          solver
              .solve(
                  new ArrayRealVector(
                      Arrays.stream(places).mapToDouble(at -> at < 0 ? 0 : direct[at]).toArray()))
              .toArray();
      for (int target = 0; target < count; target++) {
        for (int i = 0; i < fitted.length; i++) {
          gradient[i] -= multipliers[target] * rows[target][i];
        }
      }
    }
  }

  /**
   * Throws {@link TapeFull} if the last run has taken more than about so many steps, at level 0.
   */
  public void limitSteps(int most) {
    data.taped.limitSteps(most * Math.pow(10, level / 5.0));
  }
}
