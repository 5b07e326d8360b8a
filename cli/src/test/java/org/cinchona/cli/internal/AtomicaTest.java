package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.cinchona.formats.internal.atomica.WaterTanks.DATABOOK;
import static org.cinchona.formats.internal.atomica.WaterTanks.FRAMEWORK;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.cinchona.formats.internal.atomica.Books;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A framework of water tanks, which uses what the malaria books do not. */
class AtomicaTest {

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

  @Test
  void aFaultLeavesNoFolder() {
    assertThat(importing(FRAMEWORK, DATABOOK.replace("1040", "lots"), "").failure(1))
        .contains("cell D2", "help:");
    assertThat(folder.resolve("m")).doesNotExist();
  }
}
