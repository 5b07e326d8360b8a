package org.cinchona.runtime.internal.ode;

import java.util.stream.IntStream;

/** The Runge-Kutta methods. TableauxTest measures each one's order and its reach. */
final class Tableaux {
  /** In a large model, the mean error alone would hide those of a few fast variables. */
  private static final Norm DILUTED = new Norm(1, 5);

  /** Order 8, with an interpolant of order 7. At fine tolerances, stiffness holds it back early. */
  static final Tableau DORMAND_PRINCE =
      new Tableau(
          "Dormand-Prince 8(5,3)",
          DormandPrinceTableau.NODES,
          DormandPrinceTableau.STAGES,
          12,
          0,
          Tableau.Estimate.of(
              8,
              DILUTED,
              true,
              DormandPrinceTableau.FIFTH_ORDER_ERROR,
              DormandPrinceTableau.THIRD_ORDER_ERROR),
          new Tableau.Reach(1, 6, 1),
          DormandPrinceTableau.DENSE);

  /** Tsitouras's (2011) pair, for stops that come too often for a higher order to pay. */
  static final Tableau TSITOURAS =
      new Tableau(
          "Tsitouras 5(4)",
          new double[] {0, 0.161, 0.327, 0.9, 0.9800255409045097, 1, 1},
          new double[][] {
            {},
            {0.161},
            {-0.008480655492356989, 0.335480655492357},
            {2.8971530571054935, -6.359448489975075, 4.3622954328695815},
            {5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525},
            {
              5.86145544294642,
              -12.92096931784711,
              8.159367898576159,
              -0.071584973281401,
              -0.028269050394068383
            },
            {
              0.09646076681806523,
              0.01,
              0.4798896504144996,
              1.379008574103742,
              -3.290069515436081,
              2.324710524099774
            }
          },
          6,
          0,
          Tableau.Estimate.of(
              5,
              Norm.LARGEST,
              false,
              new double[] {
                -0.001780011052225777,
                -0.0008164344596567469,
                0.007880878010261995,
                -0.1447110071732629,
                0.5823571654525552,
                -0.45808210592918697,
                1.0 / 66
              }),
          new Tableau.Reach(1.5, 3.5, 1));

  /** Kutta's rule. Its weights are positive, so the integral of a rate is never negative. */
  static final Tableau THREE_EIGHTHS =
      new Tableau(
          "Kutta's three-eighths rule",
          new double[] {0, 1 / 3., 2 / 3., 1, 1},
          new double[][] {{}, {1 / 3.}, {-1 / 3., 1}, {1, -1, 1}, {1 / 8., 3 / 8., 3 / 8., 1 / 8.}},
          4,
          0,
          Tableau.Estimate.of(
              4, Norm.LARGEST, false, new double[] {1 / 24., -1 / 8., 1 / 8., 1 / 8., -1 / 6.}),
          new Tableau.Reach(1.5, 2.78, 1));

  /**
   * Ketcheson's (2008) ten stages of order 4, which are stable five times as far as Kutta's four.
   * They are Euler steps, which damp a state's chance as the equations do.
   *
   * <p>A tenth of the gap between the two slopes at the end is of the size of the true error, for a
   * decay at any stable rate. It is blind to a pulse in time. The second estimate sees one: it is a
   * twentieth of the weights of order 4 less those of order 3.
   */
  static final Tableau KETCHESON =
      new Tableau(
          "SSPRK(10,4)",
          new double[] {0, 1 / 6., 1 / 3., 0.5, 2 / 3., 1 / 3., 0.5, 2 / 3., 5 / 6., 1, 1},
          IntStream.rangeClosed(0, 10)
              .mapToObj(
                  stage ->
                      IntStream.range(0, stage)
                          .mapToDouble(
                              earlier ->
                                  stage == 10 ? 0.1 : stage >= 5 && earlier < 5 ? 1 / 15. : 1 / 6.)
                          .toArray())
              .toArray(double[][]::new),
          10,
          0,
          Tableau.Estimate.of(
              4,
              Norm.LARGEST,
              false,
              new double[] {0, 0, 0, 0, 0, 0, 0, 0, 0, -0.1, 0.1},
              new double[] {
                -0.005, 0.005, 0.005, -0.01, 0.005, 0.005, -0.005, 0.005, -0.01, 0.005
              }),
          new Tableau.Reach(6, 13.9, 3));

  private static final double[] ESDIRK_STEP = {
    82_889 / 524_892., 0, 15_625 / 83_664., 69_875 / 102_672., -2260 / 8211.
  };

  /** Kennedy and Carpenter's (2003) ESDIRK4(3)6L[2]SA, which is L-stable and of stage order 2. */
  static final Tableau ESDIRK =
      new Tableau(
          "ESDIRK4(3)6L[2]SA",
          new double[] {0, 0.5, 0.332, 0.62, 0.85, 1},
          new double[][] {
            {},
            {0.25},
            {8611 / 62_500., -1743 / 31_250.},
            {5_012_029 / 34_652_500., -654_441 / 2_922_500., 174_375 / 388_108.},
            {
              15_267_082_809. / 155_376_265_600.,
              -71_443_401 / 120_774_400.,
              730_878_875 / 902_184_768.,
              2_285_395 / 8_070_912.
            },
            ESDIRK_STEP
          },
          5,
          0.25,
          Tableau.Estimate.of(
              4,
              Norm.LARGEST,
              false,
              new double[] {
                ESDIRK_STEP[0] - 4_586_570_599. / 29_645_900_160.,
                0,
                ESDIRK_STEP[2] - 178_811_875 / 945_068_544.,
                ESDIRK_STEP[3] - 814_220_225 / 1_159_782_912.,
                ESDIRK_STEP[4] + 3_700_637 / 11_593_932.,
                0.25 - 61_727 / 225_920.
              }),
          new Tableau.Reach(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, 1));

  private Tableaux() {}
}
