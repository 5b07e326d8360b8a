package org.cinchona.cli.internal;
import org.cinchona.runtime.internal.testing.Table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A framework of water tanks, which uses what the malaria books do not. */
class AtomicaTest {
  private static final String FRAMEWORK =
      """
      == Population types
      Code Name|Description
      town|Towns
      sky|Weather
      void|Unused
      == Compartments
      Code Name|Display Name|Is Source|Is Sink|Is Junction|Setup Weight|Databook Page|Default Value
      spring|Spring|y
      tank|Tank
      J1|First fork|||y|1|start|0
      J2|Second fork|||y||start
      left|Left pond|||||start|0
      right|Right pond|||||start|0
      dead|Lost||y
      == Characteristics
      Code Name|Display Name|Components|Denominator|Databook Page
      water|All water|tank, J1, J2, left, right||start
      ponds|Share in ponds|left, right|water
      == Transitions
      town|tank|J1|J2|left|right|dead
      spring|rain
      tank||leak, spill
      J1|||three|one
      J2|||||one|one
      == Interactions
      Code Name|Display Name|From population type|To population type
      w|Weights|town|sky
      == Parameters
      Code Name|Display Name|Format|Timescale|Default Value|Minimum Value|Maximum Value|Function|Is derivative|Population type
      rain|Rainfall|number|0.25
      leak|Leak|rate||0.1
      spill|Spill|duration|0.5|20
      one|One|proportion||0.1
      three|Three|proportion|||||3*one
      size|Size
      time|Clock|||1||2.1|0.5|y
      calc|Functions||||||cos(pi*(t-2000)) + exp(ln(2)) + sqrt(9) + floor(2.5) + sdiv(0, 0) + 0/0 + dt + -2**2 + 2**3**2 + 2**-1
      leaked|Leaked||||||tank:J1:leak
      out|Out||||||tank:
      noise|Noise||||||rand() + 0*randn()
      wet|Wetness|||7|||||sky
      total|Total||||||SRC_POP_SUM(size, w)||sky
      mean|Mean||||||SRC_POP_AVG(size, w, size)||sky
      back|Back||||||TGT_POP_SUM(wet, w)
      level|Level||||||TGT_POP_AVG(wet, w)
      """;
  private static final String DATABOOK =
      """
      == Population Definitions
      Abbreviation|Full Name|Population type
      A|Up "hill" */|town
      5-14|Down|town
      Cloud|Cloud|sky
      == Values
      All water|Units|Uncertainty|Constant|
      A|Number||1040
      5-14|Number||0

      J2|Units|Assumption
      A|Number|40
      5-14|Number|0

      Rainfall|Units|Uncertainty|Constant||2000|2010
      A|Number (per quarter)|10|300|OR
      5-14|Number (per quarter)||N.A.|OR|0|---

      Size|Units|Constant||2001.5|2002.5|Remarks
      A|N.A.|99|OR|1|3|12
      5-14|N.A.|4
      == Interactions
      Abbreviation|Full Name|From population type|To population type
      w|Weights|town|sky

      |Cloud
      A|Y
      5-14|Y

      |||Units|Uncertainty|Constant
      A|--->|Cloud|N.A.||2
      5-14|--->|Cloud|N.A.||5
      == Transfers
      Abbreviation|Full Name|From population type|To population type
      pipe|Pipe|town|town

      |||Units|Uncertainty|Constant
      ...|...|...
      A|--->|5-14|Probability (per year)||0.2
      """;

  @TempDir Path folder;

  private Workspace.Outcome importing(String framework, String databook, String options) {
    Workspace here = new Workspace(folder);
    return here.command(
        "import",
        here.write("f.xlsx", Books.of(framework)),
        here.write("d.xlsx", Books.of(databook))
            + " --from 2000 --until 2010 --step 1/4 --out "
            + here.path("m")
            + options);
  }

  private Table results(String framework, String databook) {
    importing(framework, databook, "").succeeded();
    Workspace here = new Workspace(folder);
    Workspace.Outcome run = here.command("run", here.path("m/model.cin"), "--every 1 --out -");
    assertThat(run.err()).isEmpty();
    return run.table();
  }

  @Test
  void meetsClosedForms() {
    Table table = results(FRAMEWORK, DATABOOK);
    for (int year = 0; year <= 10; year++) {
      Table row = table.at(2000 + year);
      double drained = Math.pow(0.9, 4 * year);
      double tank = 3000 - 2000 * drained;
      double both = 6000 - 5000 * Math.pow(0.95, 4 * year);
      double forked = 1000 + 1200 * year - both;
      double size = Math.max(1, Math.min(3, 1 + 2 * (year - 1.5)));
      Map<String, Double> expected =
          new HashMap<>(
              Map.of(
                  "tank.A",
                  tank,
                  "tank.5-14",
                  both - tank,
                  "leaked.A",
                  0.1 * tank,
                  "out.A",
                  0.4 * tank,
                  "time.A",
                  Math.min(2.1, 1 + 0.5 * year),
                  "calc.A",
                  Math.pow(-1, year) + 2 + 3 + 2 + 0.25 - 4 + 512.5,
                  "total.Cloud",
                  2 * size + 20,
                  "mean.Cloud",
                  (2 * size * size + 80) / (2 * size + 20),
                  "back.5-14",
                  35.0,
                  "level.A",
                  7.0));
      expected.forEach(
          (column, value) ->
              assertThat(row.last(column)).as(column).isCloseTo(value, within(1e-8)));
      assertThat(row.last("left.A") + row.last("left.5-14")).isCloseTo(forked / 4, within(1e-8));
      assertThat(row.last("dead.A") + row.last("dead.5-14"))
          .isCloseTo(20 + forked * 3 / 8, within(1e-8));
    }
    assertThat(table.at(2000).last("ponds.A")).isCloseTo(20 / 1020.0, within(1e-12));
    assertThat(table.text("noise.A")).doesNotHaveDuplicates();
  }

  @Test
  void anUntidyBookGivesTheSameModel() {
    Table clean = results(FRAMEWORK, DATABOOK);
    String text = new Workspace(folder).read("m/model.cin");
    UnaryOperator<String> untidy =
        book ->
            book.replaceAll("(?m)^(?!==)(.+)$", "|$1 \n")
                .replace("Code Name", " CODE NAME")
                .replace("Units", "units")
                .replace("== Param", "== PARAM")
                .replace("|y", "|Y")
                .replace("Rainfall|u", "RAINFALL |u")
                .replaceAll("(?m)^(== .*)$", "$1\n#ignore|3\nA title");
    Table other =
        results(
            untidy.apply(
                FRAMEWORK.replace(
                    "Code Name|Description\ntown|Towns\nsky|Weather\nvoid|Unused",
                    "Description|Code Name\nTowns|town\nWeather|sky\nUnused|void")),
            untidy.apply(
                DATABOOK.replace(
                    "J2|Units|Assumption\nA|Number|40\n5-14|Number|0",
                    "a remark\nJ2|Assumption|Units\na|40|number\n5-14|0|number")));
    assertThat(new Workspace(folder).read("m/model.cin")).isEqualTo(text);
    assertThat(other.rows()).containsExactlyElementsOf(clean.rows());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          A|Number||1040; A|Number||=1000+40; 'Values'', cell D2'; no saved value
          A|Number||1040; A|Number||lots; 'Values'', cell D2'; not a number
          A|Number||1040; A|Number||30; 'Values'', cell A6'; 'tank'' would be -10'
          A|Number||1040; B|Number||1040; 'Values'', cell A2'; no population
          A|Number||1040; A|Number; 'Values'', cell A2'; has no value
          (per quarter)|10; (per day)|10; 'Values'', cell B10'; the units are
          Size|Units; Sise|Units; 'Values'', cell A13'; no quantity named
          Probability (per year); Litres; 'Transfers'', cell D6'; cannot have the units
          3*one; 3*One; 'Parameters'', cell H6'; letter case
          3*one; 3*three; 'Parameters'', cell H6'; cycle: three -> three
          3*one; 3*(one; 'Parameters'', cell H6'; ends too soon
          3*one; tan(one); 'Parameters'', cell H6'; no function
          3*one; wet; 'Parameters'', cell H6'; population type sky
          3*one; leaked; 'Parameters'', cell H6'; reads a flow
          Leak|rate; Leak|proportion; 'Parameters'', cell C3'; cannot drive
          Is derivative; Timed; 'Parameters'', cell I8'; must be a duration
          three|one; >|>; 'Transitions'', cell E4'; only one
          J2|||||one; J2||one|||one; 'Compartments'', cell A4'; cycle of junctions
          left, right|water; left, ponds|water; 'Characteristics'', cell C3'; cycle
          """)
  void aFaultNamesItsSheetAndCell(String good, String bad, String place, String cause) {
    assertThat(importing(FRAMEWORK.replace(good, bad), DATABOOK.replace(good, bad), "").failure(1))
        .contains(place, cause, "help:");
    assertThat(folder.resolve("m")).doesNotExist();
  }

  @Test
  void whatIsMarkedToBeIgnoredIsNotRead() {
    Table clean = results(FRAMEWORK, DATABOOK);
    Table marked =
        results(
            FRAMEWORK.replace("leak|Leak|rate||0.1", "leak|Leak|rate||0.1|#ignore|0.01|5"),
            DATABOOK
                    .replace("2002.5|Remarks", "2002.5|#ignore|2005")
                    .replace("OR|1|3|12", "OR|1|3|12|70")
                + "== #ignore old values\nSize|Units|Constant\nA|N.A.|1\n");
    assertThat(marked.rows()).containsExactlyElementsOf(clean.rows());
  }

  @Test
  void anAggregationWithOneArgumentReadsAnotherType() {
    assertThat(
            results(FRAMEWORK.replace("SRC_POP_SUM(size, w)", "SRC_POP_SUM(size)"), DATABOOK)
                .last("total.Cloud"))
        .isEqualTo(3 + 4);
  }

  @Test
  void editsAreKeptUnlessForced() {
    Workspace here = new Workspace(folder);
    importing(FRAMEWORK, DATABOOK, "").succeeded();
    importing(FRAMEWORK, DATABOOK.replace("1040", "1050"), "").succeeded();
    here.write("m/model.cin", "# mine");
    assertThat(importing(FRAMEWORK, DATABOOK, "").failure(2)).contains("edited", "--force");
    assertThat(here.read("m/model.cin")).isEqualTo("# mine");
    assertThat(here.read("m/town-constants.csv")).contains("1050");
    importing(FRAMEWORK, DATABOOK, " --force").succeeded();
    assertThat(here.read("m/model.cin")).contains("population Town");
  }
}
