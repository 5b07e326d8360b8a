package org.cinchona.compiler.internal.meaning;

import java.util.SplittableRandom;

/** Writes random, valid models of one closed population with several axes. */
final class RandomModels {
  private final SplittableRandom random;

  RandomModels(long seed) {
    random = new SplittableRandom(seed);
  }

  private String oneOf(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private String state() {
    return oneOf("A", "B", "C", "D");
  }

  /** Returns a formula that is finite and not negative. */
  String rate(int depth) {
    if (depth == 0) {
      return oneOf(
          "k",
          "j",
          "0.5",
          "(P." + state() + "[a] / 1000)",
          "(count(P) / people)",
          "(1 + sin(time))",
          "((-k) * (cos(time) - 1))");
    }
    String left = rate(depth - 1);
    String right = rate(random.nextInt(depth));
    return "("
        + oneOf(
            left + " + " + right,
            left + " * " + right,
            left + " / (1 + " + right + ")",
            "min(" + left + ", " + right + ")",
            "if round then " + left + " else 0",
            "if k > j then 0 else " + left,
            "if j * (2 - time) < k then " + left + " else " + right,
            "(1 + P.A[a] + P.B[b]) / people * " + left)
        + ")";
  }

  private String outcome() {
    String chance = oneOf("p", "0.3", "p * (1 + cos(time)) / 2");
    return oneOf(
        state(), state() + " with " + chance, state() + " with " + chance + " else " + state());
  }

  String model() {
    StringBuilder text =
        new StringBuilder(
            "set axis axis a axis b param k = 0.4 param j = 0.7 param p = 0.6 param people = 1000"
                + " schedule round { start = 1, length = 0.5, every = 2 }\n");
    text.append(
        "population P { states[s in axis] A, B, C, D initial people { for s in axis { B = 0.3, A ="
            + " rest } }\n");
    for (int i = random.nextInt(2, 7); i > 0; i--) {
      String move = state() + " -> " + outcome();
      String rate = "min(3, " + rate(1) + ") * " + oneOf("1", rate(1));
      text.append(
              oneOf(
                  "for s in axis { t" + i + ": " + move + " at " + rate + " }",
                  "t" + i + ": together at " + rate + " { for s in axis { " + move + " } }",
                  "t"
                      + i
                      + ": meeting P at "
                      + rate
                      + " { for s in axis { "
                      + move
                      + " if partner.s is "
                      + state()
                      + " } }"))
          .append('\n');
    }
    text.append("}\ninteraction pull in P { when any is D { k *= 2 for s in axis { C -> D } } }\n");
    text.append("compartment X = 600 compartment Y = 200 reaction bind: 2 X -> Y flux X * ")
        .append(rate(2))
        .append(" / 100 reaction split: Y -> 2 X flux Y * min(2, ")
        .append(rate(2))
        .append(")\n");
    return text.append(
            "output everyone = count(P) output mass = X + 2 * Y output least = min(X, Y, P.A[a],"
                + " P.B[a], P.C[b], P.D[b])")
        .toString();
  }
}
