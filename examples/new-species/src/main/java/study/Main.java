package study;

import org.cinchona.runtime.Results;
import study.WithCynomolgi.Outputs;
import study.WithCynomolgi.Parameters;
import study.WithCynomolgi.Scenarios;

/** Runs one scenario with fewer bites, and prints the vivax infections of each run. */
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    Results<WithCynomolgi> results =
        WithCynomolgi.simulation()
            .scenario(Scenarios.UNIFIED)
            .set(Parameters.BITE_RATE, 0.3)
            .until(730)
            .runs(3)
            .seed(7)
            .run();
    for (double infections : results.finalValues(Outputs.INFECTIONS_PV)) {
      System.out.println("vivax infections: " + (long) infections);
    }
  }
}
