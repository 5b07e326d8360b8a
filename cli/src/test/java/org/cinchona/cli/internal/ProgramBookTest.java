package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import org.cinchona.formats.internal.atomica.Books;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Three programmes cover 50%, 70% and 20% of a town, beside a ward with a fixed stay. */
class ProgramBookTest {
  private static final String FRAMEWORK =
      """
      == Compartments
      Code Name|Display Name|Is Junction|Databook Page|Default Value
      home|At home||start|1000
      door|At the door|y|start|400
      ward|In the ward||start|0
      out|Sent away||start|0
      well|Discharged||start|0
      == Transitions
      |home|door|ward|out|well
      door|||admitted|>
      ward|||||stay
      == Parameters
      Code Name|Display Name|Format|Default Value|Function|Targetable|Timed
      admitted|Admitted|proportion|0.75
      months|Months||9
      stay|Stay|duration||max(months, 1) / 12|n|y
      safe|Protected|proportion|0.3||y
      """;
  private static final String DATABOOK =
      """
      == Population Definitions
      Abbreviation|Full Name
      A|Adults
      """;
  private static final String COSTS =
      """
      %s|Units|Assumption|2000|2003
      Annual spend|$/year|%s
      Unit cost|%s
      Capacity constraint|people/year
      Saturation|N.A.
      Coverage|people/year

      """;
  private static final String PROGRAM_BOOK =
      """
      == Program targeting
      ||Targeted to (populations)|Targeted to (compartments)
      Abbreviation|Display name|Adults|At home|At the door
      P|Nets|Y|Y|N
      Q-1|Sprays|y|Y
      R|Talks|Y|Y
      == Program effects
      Protected|Baseline value|Coverage interaction|Impact interaction|R|P|Q-1
      Adults|0.1|Additive|best|0.3|0.9|0.5
      == Spending data
      """
          + COSTS.formatted("P", "1000", "$/person/year|2")
          + COSTS.formatted("Q-1", "2800", "$/person (one-off)|1")
          + COSTS.formatted("R", "|200|100", "$/person/year|1");

  @TempDir Path folder;

  private Workspace.Outcome importing(String good, String bad) {
    Workspace here = new Workspace(folder);
    return here.command(
        "import",
        here.write("f.xlsx", Books.of(FRAMEWORK.replace(good, bad))),
        here.write("d.xlsx", Books.of(DATABOOK))
            + " "
            + here.write("p.xlsx", Books.of(PROGRAM_BOOK.replace(good, bad)))
            + " --from 2000 --until 2005 --step 0.25 --programmes-from 2001 --programmes-until 2004"
            + " --out "
            + here.path("m"));
  }

  private Table run(String options) {
    Workspace here = new Workspace(folder);
    Workspace.Outcome run =
        here.command("run", here.path("m/model.cin"), options + " --every 0.25 --out -");
    assertThat(run.err()).isEmpty();
    return run.table();
  }

  /**
   * The first three are the example of Atomica's rules. The others move the share of P and Q alone.
   */
  @ParameterizedTest
  @CsvSource({
    "Additive|best, 0.7", "Random|best, 0.646", "Nested|best, 0.58",
    "Additive|P+Q-1=1, 0.716", "Random|P+Q-1=1, 0.674", "Nested|P+Q-1=1, 0.61"
  })
  void programmesOverlapAsTheBookSays(String interactions, double outcome) {
    importing("Additive|best", interactions).succeeded();
    Table table = run("--scenario default_budget");
    assertThat(table.at(2001).last("safe.A")).isCloseTo(outcome, within(1e-12));
    assertThat(table.at(2000.75).last("safe.A")).isEqualTo(0.3);
    assertThat(table.at(2004.25).last("safe.A")).isEqualTo(0.3);
  }

  @Test
  void spendingFollowsTheBookUntilItIsSet() {
    assertThat(importing("#", "#").succeeded().err())
        .contains("The spending of R changes after 2001");
    Table book = run("--scenario default_budget --set spending_factor=2");
    assertThat(book.at(2002.75).last("coverage.R")).isEqualTo(0.4);
    assertThat(book.at(2004).last("coverage.R")).isEqualTo(0.2);
    assertThat(book.last("total_spending")).isEqualTo(8000);
    assertThat(run("--scenario default_budget --set spending.R=300").at(2004).last("coverage.R"))
        .isEqualTo(0.3);
    assertThat(run("--scenario no_programmes").at(2002).last("safe.A")).isEqualTo(0.3);
  }

  @Test
  void thoseWhoStartInAJunctionAreSpreadOverATimedCompartment() {
    importing("#", "#").succeeded();
    Table table = run("--scenario no_programmes");
    for (int step = 0; step <= 4; step++) {
      Table row = table.at(2000 + step / 4.0);
      assertThat(row.last("ward.A")).isCloseTo(Math.max(0, 300 - 100 * step), within(1e-9));
      assertThat(row.last("out.A")).isCloseTo(100, within(1e-9));
    }
  }

  @Test
  void aStayIsCountedFromEveryDigit() {
    // To fifteen digits this would be 0.166666666666667, and so more than three steps.
    Workspace here = new Workspace(folder);
    here.write("d.xlsx", Books.of(DATABOOK));
    here.write(
        "f.xlsx",
        Books.of(
            FRAMEWORK
                .replace("max(months, 1) / 12", "4.5 * months")
                .replace("Months||9", "Months||0.16666666666666666")));
    here.command(
            "import",
            here.path("f.xlsx"),
            here.path("d.xlsx") + " --from 2000 --until 2005 --step 0.25 --out " + here.path("n"))
        .succeeded();
    assertThat(here.read("n/model.cin")).contains("ward_3").doesNotContain("ward_4");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          Nets|Y|Y|N; Nets|Y|Y|Y; cell E3; cannot target
          Nets|Y|Y|N; Nets|N|Y|N; cell A3; needs a population
          R|Talks; S|Talks; cell A5; has no row 'Annual spend'
          Adults|0.1; Adults|; cell B2; no baseline
          Additive; Sideways; cell C2; no coverage interaction
          best; synergistic; cell D2; no outcome of programmes
          |R|P|Q-1; |R|P|Q; cell G1; no programme 'Q'
          $/person/year|2; EUR/person/year|2; cell B3; second currency
          $/person/year|2; $/person/year|0; cell A3; above 0
          0.3||y; 0.3||n; cell A1; not targetable
          max(months, 1); home; cell E4; must be a constant
          Months||9; Months||9000; cell A4; limit of 1000 steps
          ward|||||stay; ward|||stay; cell A4; its own duration group
          ward|||||stay; ward||||>|stay; cell E3; only a junction
          """)
  void aFaultNamesItsCell(String good, String bad, String place, String cause) {
    assertThat(importing(good, bad).failure(1)).contains(place, cause, "help:");
  }

  @Test
  void aTableOfSpendingNeedsNoColumnOfUnits() {
    importing("|Units|", "|Remarks|").succeeded();
    // A cost is then one-off: 1,000 a year at 2 each reaches 125 of 1,000 in a step of a quarter.
    assertThat(run("--scenario default_budget").at(2001).last("coverage.P"))
        .isCloseTo(0.125, within(1e-12));
  }
}
