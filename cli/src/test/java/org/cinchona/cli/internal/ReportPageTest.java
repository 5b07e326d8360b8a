package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.assertj.core.data.Offset;
import org.cinchona.analysis.Analyses;
import org.cinchona.api.internal.build.Build;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.report.Report;
import org.cinchona.runtime.Model;
import org.cinchona.runtime.Parameter;
import org.cinchona.runtime.Simulation;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Opens reports in a browser. */
@Tag("browser")
class ReportPageTest {
  private static final String COSTED = Workspace.library("malaria/variants/costed.cin");

  /** Tries every choice, draws every plot, and leaves what it saw in the title. */
  private static final String PROBE =
      """
      <script>
      const drawAll = () => document.querySelectorAll('.plot').forEach(node => node.chart());
      drawAll();
      document.querySelectorAll('select').forEach(select => { select.selectedIndex = select.length - 1; select.onchange(); drawAll(); });
      const saved = [];
      HTMLAnchorElement.prototype.click = function () { saved.push(this.href.slice(5, 14)); report(); };
      const report = () => document.title = `plots=${document.querySelectorAll('.plot svg').length > 0} requests=${performance.getEntriesByType('resource').length}`
        + ` injected=${document.querySelectorAll('img, b').length} saved=${saved}`;
      [...document.querySelectorAll('button')].slice(0, 2).forEach(button => button.click());
      </script>\
      """;

  private Workspace workspace;

  @BeforeEach
  void open(@TempDir Path folder) {
    workspace = new Workspace(folder);
  }

  private String browse(String command, String model, String options)
      throws IOException, InterruptedException {
    workspace.command(command, model, options + " --out " + workspace.path("out")).succeeded();
    return browse();
  }

  private String browse() throws IOException, InterruptedException {
    String page = workspace.write("probed.html", workspace.read("out/report.html") + PROBE);
    String dom = Chromium.open(workspace, Path.of(page).toUri().toString());
    assertThat(dom.substring(dom.indexOf("<title>"), dom.indexOf("</title>")))
        .endsWith("plots=true requests=0 injected=0 saved=image/svg,image/png");
    return dom.substring(dom.indexOf("<header>"), dom.indexOf("</main>"));
  }

  @Test
  void aRunsReportHasEverySection() throws Exception {
    assertThat(
            browse(
                "run",
                COSTED,
                "--until 2years --runs 4 --uncertainty --histories 5 --set people=500"))
        .contains(
            "id=\"over-time\"",
            "id=\"final-values\"",
            "id=\"comparisons\"",
            "id=\"costs\"",
            "id=\"reaching-zero\"",
            "id=\"states\"",
            "id=\"histories\"",
            "id=\"uncertainty\"",
            "id=\"model\"",
            "id=\"the-answer\"",
            "id=\"by-period\"",
            "id=\"assumptions\"",
            "id=\"repeat-it\"");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "sensitivity; --param care_access; sensitivity",
        "sensitivity; --method prcc --samples 12; rank-correlations",
        "sensitivity; --method sobol --samples 8; sobol-indices",
        "sweep; --vary care_access=0:1:3 --vary p_masked=0,1; heat-maps"
      })
  void eachAnalysisHasItsSection(String command, String options, String section) throws Exception {
    assertThat(browse(command, COSTED, options + " --scenario current --engine ode --until 100"))
        .contains("id=\"" + section + "\"");
  }

  @Test
  void strataAreSmallMultiplesWithTheirTotal() throws Exception {
    assertThat(
            browse(
                "run", Workspace.library("metcap/metcap.cin"), "--scenario baseline --until 1997"))
        .contains("id=\"strata\"", "Thg.pv, total", "Thg.pv.22");
  }

  @Test
  void aCohortHasItsCurvesAndOutcomes() throws Exception {
    assertThat(
            browse(
                "run",
                Workspace.library("within-host/gametocytes.cin"),
                "--scenario al6 --scenario al3 --runs 20"))
        .contains("id=\"cohort\"", "id=\"outcomes\"", "share of runs at or below");
  }

  @Test
  void aDateOfEliminationIsAChanceByYear() throws Exception {
    assertThat(
            browse(
                "run",
                Workspace.library("optima/study.cin"),
                "--runs 8 --set h_bite_rate_data=0.02"))
        .contains("chance by that year");
  }

  @ParameterizedTest
  @CsvSource({"nuts, traces", "mcmc, verdict", "mle, predictions", "abc, distances"})
  void aFitHasItsSections(String method, String section) throws Exception {
    workspace.write("y.csv", "time,y\n1,3\n2,5\n");
    String model =
        workspace.write(
            "m.cin",
            "param a = 1 ~ uniform(0, 9) param b = 1 ~ normal(0, 1) observe y from \"y.csv\" ~"
                + " normal(a + b * time, 1) distance d = a + b - 3");
    assertThat(browse("fit", model, "--warmup 50 --draws 50 --method " + method))
        .contains("id=\"estimates\"", "id=\"" + section + "\"");
  }

  @Test
  void usersTextStaysText() throws Exception {
    String text = "</script><img src=x onerror=alert(1)><b>{a|b}&amp; @@data@@";
    String model =
        "## "
            + text
            + "\nmodel M set s s constructor \""
            + text
            + "\"\n## "
            + text
            + "\nparam __proto__ = 1\n## "
            + text
            + "\n"
            + "output x[m in s] = __proto__ output __proto__ = 1 / 0 output toString = 0 / 0"
            + " scenario __proto__ {} scenario b {}";
    assertThat(browse("run", workspace.write("m.cin", model), "--until 2"))
        .contains("&lt;img src=x");
    String square =
        ",\"geometry\":{\"type\":\"Polygon\",\"coordinates\":[[[0,0],[0,1],[1,1],[0,0]]]}}";
    String shapes =
        "{\"features\":[{\"properties\":{\"<b>\":\""
            + text
            + "\"}"
            + square
            + ",{\"properties\":{\"<b>\":\"<img>\"}"
            + square
            + "]}";
    workspace
        .execute("report", workspace.path("out"), "--map", workspace.write("s.geojson", shapes))
        .succeeded();
    assertThat(browse()).contains("id=\"maps\"", "<title>&lt;img&gt;: no value</title>");
  }

  @Test
  void theAnswersFiguresAreThoseOfTheTables() throws Exception {
    String page =
        browse(
            "run",
            Workspace.library("malaria/cambodia.cin"),
            "--scenario current --scenario unified_mda --runs 5 --until 2years");
    Table finals = new Table(workspace.read("out/finals.csv"));
    double[] averted = new double[5];
    for (String output : List.of("deaths.pf", "deaths.pv")) {
      for (int run = 0; run < 5; run++) {
        averted[run] +=
            finals.where("scenario", "current").column(output)[run]
                - finals.where("scenario", "unified_mda").column(output)[run];
      }
    }
    double mean = Arrays.stream(averted).sum() / 5;
    // Student's t for four degrees of freedom.
    double margin =
        2.776445
            * Math.sqrt(Arrays.stream(averted).map(each -> Math.pow(each - mean, 2)).sum() / 4 / 5);
    // The probe has made the last scenario the reference.
    Matcher shown =
        Pattern.compile("<td>current</td><td>[^<]*</td><td>(\\S+) \\((\\S+) to (\\S+)\\)")
            .matcher(page);
    assertThat(shown.find()).isTrue();
    assertThat(IntStream.of(1, 2, 3).mapToDouble(i -> Double.parseDouble(shown.group(i))).toArray())
        .containsExactly(new double[] {-mean, -mean - margin, -mean + margin}, Offset.offset(0.51));
  }

  @Test
  void theReportIsDrawnAgainTheSameAndDoesNotGrowWithTheRuns() throws IOException {
    String out = workspace.path("out");
    workspace.command("run", Workspace.library("sir.cin"), "--runs 10000 --out " + out).succeeded();
    String first = workspace.read("out/report.html");
    assertThat(first.length()).isLessThan(1_200_000);
    Files.delete(Path.of(out, "report.html"));
    workspace.execute("report", out).succeeded();
    assertThat(workspace.read("out/report.html").equals(first)).isTrue();
    assertThat(workspace.execute("report", out, "--reference", "other").failure(2))
        .contains("no scenario");
    workspace.write("out/summary.csv", "scenario\n");
    assertThat(workspace.execute("report", out).failure(1)).contains("damaged");
    workspace.write("out/run.json", "{\"format\": 99, \"version\": \"9\"}");
    assertThat(workspace.execute("report", out).failure(1)).contains("later Cinchona");
    assertThat(workspace.execute("report", workspace.path("none")).failure(1)).contains("missing");
    assertThat(workspace.read("out/report.html").equals(first)).isTrue();
  }

  @Test
  void javaWritesTheSameTablesAsTheCommandLine() throws IOException {
    Model<?> model =
        Build.of(Compilation.of(Location.of(COSTED, getClass().getClassLoader()))).load();
    writeFromJava(model);
    String options = "--scenario current --until 60 --runs 4 --out " + workspace.path("out");
    workspace.command("run", COSTED, options + " --histories 3").succeeded();
    workspace.command("sensitivity", COSTED, options + " --param people").succeeded();
    workspace.command("sweep", COSTED, options + " --vary people=100,200").succeeded();
    for (String file :
        List.of("runs.csv", "costs.csv", "histories.csv", "sensitivity.csv", "sweep.csv")) {
      assertThat(workspace.read("java/" + file)).isEqualTo(workspace.read("out/" + file));
    }
    assertThat(
            workspace.read("java/sobol.csv")
                + workspace.read("java/prcc.csv")
                + workspace.read("java/draws.csv"))
        .contains("total", "prcc", "draw");
  }

  private <M> void writeFromJava(Model<M> model) throws IOException {
    Simulation<M> simulation = model.simulation().until(60).runs(4);
    Parameter<M> people = model.parameters().get(0);
    Report.write(
        workspace.folder().resolve("java"),
        List.of(simulation),
        Analyses.oneAtATime(simulation, List.of(people), 0.8, 1.2),
        Analyses.sweep(simulation, Map.of(people, List.of(100.0, 200.0))),
        Analyses.histories(simulation, "", 3),
        Analyses.sobol(simulation, 8),
        Analyses.prcc(simulation, 12),
        Analyses.uncertainty(simulation, 2).get(0));
  }
}
