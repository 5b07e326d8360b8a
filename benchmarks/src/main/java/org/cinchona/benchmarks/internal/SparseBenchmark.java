package org.cinchona.benchmarks.internal;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.ode.SparseLu;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.data.DMatrixSparseTriplet;
import org.ejml.interfaces.linsol.LinearSolverSparse;
import org.ejml.ops.DConvertMatrixStruct;
import org.ejml.sparse.FillReducing;
import org.ejml.sparse.csc.factory.LinearSolverFactory_DSCC;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The sparse factors beside EJML's, on a line of patches with a chain of states in each. EJML has
 * no ordering of its own, so it is given the matrix in Cinchona's.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 300, timeUnit = TimeUnit.MILLISECONDS)
public class SparseBenchmark {
  private static final int STATES = 44;
  private static final int SIZE = 47 * STATES;

  private final double[] terms;
  private final SparseLu lu;
  private final double[] b = new double[SIZE];
  private final DMatrixSparseCSC matrix;
  private final LinearSolverSparse<DMatrixSparseCSC, DMatrixRMaj> library =
      LinearSolverFactory_DSCC.lu(FillReducing.NONE);
  private final DMatrixRMaj right = new DMatrixRMaj(SIZE, 1);
  private final DMatrixRMaj solution = new DMatrixRMaj(SIZE, 1);

  public SparseBenchmark() {
    List<int[]> places =
        IntStream.range(0, SIZE)
            .boxed()
            .flatMap(
                row ->
                    IntStream.of(
                            row - 1,
                            row - 4,
                            row / STATES * STATES,
                            row % STATES == 0 ? row + STATES + 2 : -1)
                        .filter(column -> column >= 0 && column < SIZE && column != row)
                        .distinct()
                        .mapToObj(column -> new int[] {row, column}))
            .toList();
    SparseLu.Pattern pattern =
        SparseLu.Pattern.of(
            SIZE,
            places.stream().mapToInt(at -> at[0]).toArray(),
            places.stream().mapToInt(at -> at[1]).toArray());
    terms = places.stream().mapToDouble(at -> 0.1).toArray();
    lu = new SparseLu(pattern);
    DMatrixSparseTriplet entries = new DMatrixSparseTriplet(SIZE, SIZE, SIZE + terms.length);
    IntStream.range(0, SIZE).forEach(i -> entries.addItem(i, i, 1));
    places.forEach(at -> entries.addItem(pattern.rank()[at[0]], pattern.rank()[at[1]], -0.1));
    matrix = DConvertMatrixStruct.convert(entries, new DMatrixSparseCSC(SIZE, SIZE));
    right.fill(1);
    lu.factor(terms);
    library.setA(matrix);
  }

  @Benchmark
  public SparseLu factor() {
    lu.factor(terms);
    return lu;
  }

  @Benchmark
  public boolean factorEjml() {
    return library.setA(matrix);
  }

  @Benchmark
  public double[] solve() {
    Arrays.fill(b, 1);
    lu.solve(b);
    return b;
  }

  @Benchmark
  public DMatrixRMaj solveEjml() {
    library.solve(right, solution);
    return solution;
  }
}
