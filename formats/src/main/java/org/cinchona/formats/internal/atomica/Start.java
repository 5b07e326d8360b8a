package org.cinchona.formats.internal.atomica;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.cinchona.formats.internal.CinText;

/** The initial sizes of one type's populations: the least-squares solution of the smallest norm. */
final class Start {
  private static final double TOLERANCE = 1e-6;

  private final Framework framework;
  private final Vocabulary words;
  private final String type;
  private final List<Quantity> unknowns;
  private final List<Quantity> equations;

  /** What turns the equations' values into sizes, and into each equation's miss. */
  private double[][] solution;

  private double[][] misses = {};

  Start(Framework framework, Vocabulary words, String type) {
    this.framework = framework;
    this.words = words;
    this.type = type;
    unknowns =
        framework.all(Quantity.Kind.COMPARTMENT, type).stream()
            .filter(part -> !part.is("source") && !part.is("sink"))
            .toList();
    equations =
        framework.quantities.values().stream()
            .filter(quantity -> quantity.type().equals(type) && quantity.initialises())
            .toList();
    solution = new double[unknowns.size()][0];
    if (!unknowns.isEmpty() && !equations.isEmpty()) {
      RealMatrix matrix =
          MatrixUtils.createRealMatrix(
              equations.stream()
                  .map(framework::compartmentsOf)
                  .map(
                      parts ->
                          unknowns.stream()
                              .mapToDouble(part -> parts.contains(part) ? 1 : 0)
                              .toArray())
                  .toArray(double[][]::new));
      RealMatrix inverse = pseudoInverse(matrix);
      solution = tidy(inverse);
      misses =
          tidy(
              matrix
                  .multiply(inverse)
                  .subtract(MatrixUtils.createRealIdentityMatrix(equations.size())));
    }
  }

  /** The matrix holds only 0 and 1, so a tiny singular value is a rounding error. */
  private static RealMatrix pseudoInverse(RealMatrix matrix) {
    SingularValueDecomposition parts = new SingularValueDecomposition(matrix);
    double[] inverted =
        Arrays.stream(parts.getSingularValues())
            .map(value -> value > 1e-9 ? 1 / value : 0)
            .toArray();
    return parts
        .getV()
        .multiply(MatrixUtils.createRealDiagonalMatrix(inverted))
        .multiply(parts.getUT());
  }

  /** The entries are fractions, such as 1/2. Making them exact leaves 0 where a size is 0. */
  private static double[][] tidy(RealMatrix matrix) {
    return Arrays.stream(matrix.getData())
        .map(
            row ->
                Arrays.stream(row)
                    .map(
                        value ->
                            IntStream.rangeClosed(1, 5040)
                                .mapToDouble(parts -> Math.rint(value * parts) / parts)
                                .filter(fraction -> Math.abs(fraction - value) < 1e-12)
                                .findFirst()
                                .orElse(value))
                    .toArray())
        .toArray(double[][]::new);
  }

  private Stream<Quantity> factors(Quantity equation) {
    return Stream.concat(Stream.of(equation), framework.parts(equation, "Denominator").stream());
  }

  /** Returns the quantities whose databook values the start reads. */
  List<Quantity> inputs() {
    return equations.stream().flatMap(this::factors).distinct().toList();
  }

  /** Refuses a databook whose values no sizes can meet. */
  void check(Databook databook, double year) {
    for (String population : databook.members(type)) {
      double[] values =
          equations.stream()
              .mapToDouble(
                  equation ->
                      factors(equation)
                          .mapToDouble(factor -> databook.get(factor, population).at(year))
                          .reduce(1, (a, b) -> a * b))
              .toArray();
      for (int row = 0; row < misses.length + solution.length; row++) {
        boolean isMiss = row < misses.length;
        double[] weights = isMiss ? misses[row] : solution[row - misses.length];
        double result =
            IntStream.range(0, values.length).mapToDouble(i -> weights[i] * values[i]).sum();
        if (isMiss ? Math.abs(result) > TOLERANCE : result < -TOLERANCE) {
          List<Quantity> involved =
              IntStream.range(0, values.length)
                  .filter(i -> weights[i] != 0 && values[i] != 0)
                  .boxed()
                  .sorted(Comparator.comparingDouble(i -> weights[i] * values[i]))
                  .map(equations::get)
                  .toList();
          throw databook
              .get(involved.get(0), population)
              .cell()
              .fault(
                  "the initial sizes of '"
                      + population
                      + "' cannot be met: "
                      + (isMiss
                          ? "'" + equations.get(row).code() + "' would miss its value by "
                          : "'" + unknowns.get(row - misses.length).code() + "' would be ")
                      + (float) result,
                  "make the values of "
                      + involved.stream().map(Quantity::code).collect(Collectors.joining(", "))
                      + " agree in "
                      + CinText.number(year));
        }
      }
    }
  }

  private String given(Quantity quantity) {
    return words.of(List.of("given", quantity.code()), quantity.code() + "_given");
  }

  private String size(Quantity compartment) {
    return words.of(List.of("start", compartment.code()), compartment.code() + "_start");
  }

  private String combine(double[] weights) {
    String sum =
        IntStream.range(0, weights.length)
            .filter(i -> weights[i] != 0)
            .mapToObj(
                i ->
                    (weights[i] < 0 ? " - " : " + ")
                        + (Math.abs(weights[i]) == 1
                            ? ""
                            : CinText.number(Math.abs(weights[i])) + " * ")
                        + factors(equations.get(i))
                            .map(factor -> given(factor) + "[" + words.member + "]")
                            .collect(Collectors.joining(" * ")))
            .collect(Collectors.joining());
    return sum.replaceAll("^ \\+ ", "").strip();
  }

  /** Writes the sizes as formulas of the data, and returns the items of {@code initial}. */
  List<String> write(Databook databook, ImportedTables tables, Links links) {
    CinText text = words.text;
    for (Quantity input : inputs()) {
      text.gap().doc(input.label());
      String value = tables.declare(input.code(), List.of(type), databook.rows(input));
      text.line("let " + given(input) + words.each(type) + " = " + value);
    }
    text.gap();
    List<String> items = new ArrayList<>();
    List<String> faults = new ArrayList<>();
    for (int row = 0; row < solution.length; row++) {
      String size = size(unknowns.get(row));
      if (!combine(solution[row]).isEmpty()) {
        text.line("let " + size + words.each(type) + " = " + combine(solution[row]));
        items.addAll(
            links.starting(unknowns.get(row), "max(" + size + "[" + words.member + "], 0)"));
        faults.add(size + "[" + words.member + "] < -1e-6");
      }
    }
    Arrays.stream(misses)
        .map(this::combine)
        .filter(miss -> !miss.isEmpty())
        .forEach(miss -> faults.add("abs(" + miss + ") > 1e-6"));
    if (!faults.isEmpty()) {
      text.gap()
          .comment("Sampled values that no sizes can meet are drawn again.")
          .line(
              "event "
                  + CinText.name(text.fresh("check_start"))
                  + words.each(type)
                  + " when true {")
          .line("  if " + String.join(" or ", faults) + " { reject }")
          .line("}");
    }
    return items;
  }
}
