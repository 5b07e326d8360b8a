package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.cli.internal.crossed.Design;
import org.cinchona.cli.internal.crossed.ModelText;
import org.cinchona.runtime.internal.testing.Table;

/** Laws of starts, calibrations, draws and plans, each tried on a variant of a random model. */
final class StudyLaws {
  private final Workspace here;
  private final Design design;
  private final long seed;
  private final SplittableRandom random;
  private String text = "";

  StudyLaws(Workspace here, Design design, long seed) {
    this.here = here;
    this.design = design;
    this.seed = seed;
    random = new SplittableRandom(~seed);
  }

  /** Writes a model, and a variant with some more lines. Returns the variant's file. */
  private String variant(Design of, String more) {
    String base = new ModelText(of, ModelText.Law.PLAIN, seed).write();
    text = base + more;
    here.write("base.cin", base);
    return here.write("variant.cin", "import \"base.cin\"\n" + more);
  }

  private Workspace.Outcome attempt(String command, String file, String options) {
    return here.command(command, file, "--engine ode --threads 1 " + options);
  }

  private Table table(String command, String file, String options) {
    Workspace.Outcome outcome = attempt(command, file, options + " --out -");
    assertThat(outcome.status()).as("%s, for\n%s", outcome.err(), text).isZero();
    return outcome.table();
  }

  private static double[] row(Table rows, List<String> columns) {
    return columns.stream().mapToDouble(rows::last).toArray();
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  /** An equilibrium is where a long run ends, stays so in every output, and equals any cycle. */
  void aSteadyStartStaysSteady() {
    Design level = design.unforced();
    String more =
        """
        output recent = events(P.t0) - delayed(events(P.t0), %s days)
        variable trace = %s
        rate of trace = (1 + delayed(count(P), %s days) / 100 - trace) / day
        output tiny = trace
        """
            .formatted(pick("2", "30"), pick("0", "1e14"), pick("1", "20"));
    List<String> columns =
        Stream.concat(
                IntStream.range(0, level.counts()).mapToObj(i -> "y" + i),
                Stream.of("recent", "tiny"))
            .toList();
    String file = variant(level, more + "simulate { start = equilibrium }");
    Workspace.Outcome rest = attempt("run", file, "--until 40days --every 8 --out -");
    Table late = table("run", variant(level, more), "--until 2400days --every 400.3");
    double[] end = row(late, columns);
    double[] earlier = row(late.at(late.column("time")[late.rows().size() - 2]), columns);
    boolean rests =
        IntStream.range(0, end.length).allMatch(i -> Math.abs(end[i] - earlier[i]) < 1e-3);
    if (!rests && rest.err().contains("C608")) {
      return;
    }
    assertThat(rest.status()).as("%s, for\n%s", rest.err(), text).isZero();
    double[] steady = rests ? end : row(rest.table().at(0), columns);
    Table cycle =
        table(
            "run",
            variant(level, more + "simulate { start = cycle(" + pick("7", "50") + " days) }"),
            "--until 40days --every 8");
    for (double time = 0; time <= 40; time += 8) {
      assertThat(row(rest.table().at(time), columns))
          .as("the equilibrium at %s, for\n%s", time, text)
          .containsExactly(steady, within(0.01));
      assertThat(row(cycle.at(time), columns))
          .as("the cycle at %s, for\n%s", time, text)
          .containsExactly(steady, within(0.01));
    }
  }

  /**
   * The plan is the best of all, whatever a coupling of 1e-12 does, and reads back as it was said.
   */
  void aPlanEqualsEnumeration() {
    String reach =
        pick(
            "0",
            "mixing * P.A[x0]",
            "(if mixing > 0 then mixing * P.A[x0] else 0)",
            "(if P.C[x0, a0] > low[a] and P.C[x0, a0] < 1.2 * low[a] then 2 else 0)");
    String file =
        variant(
            design.inDistricts(),
            """
            param tool[age] = 0
            param mixing = 0
            param low[age] = 1.3 * %d + 3
            param pace = 0.05 / day in [0.001 / day, 5 / day]
            extend P { for x0 { cured: A -> C at pace * (1 + tool[a] + %s) } }
            let bought = sum(g in age: tool[g] * (index(g) + 1))
            output spending = bought * %s
            output left = %s
            %s
            %s
            """
                .formatted(
                    design.inDistricts().start()[0][2],
                    reach,
                    pick("2", "(if bought >= 7 then 1.2 else 2)"),
                    pick(
                        "P.A[x0]",
                        "P.A[x0] / count(P)",
                        "max(P.A[x0, a0], P.A[x0, a1] + P.A[x0, a2])"),
                    pick("", "calibrate k1 until k1 * (1 + tool[a0]) * day == 0.3"),
                    pick("", "scenario usual { pace = 0.1 / day }")));
    int budget = random.nextInt(4, 16);
    String problem = "--vary tool=0,1,2 --minimise left --limit spending<=" + budget + " --out ";
    double said = objective(file, problem + here.path("plan"));
    StringBuilder plans = new StringBuilder("scenario,parameter,value\n");
    for (int plan = 0; plan < 27; plan++) {
      plans.append(
          "p%d,tool.a0,%d\np%1$d,tool.a1,%d\np%1$d,tool.a2,%d\n"
              .formatted(plan, plan % 3, plan / 3 % 3, plan / 9));
      plans.append(text.contains("scenario usual") ? "p" + plan + ",pace,0.1,/day\n" : "");
    }
    here.write("all.csv", plans.toString().replace("value\n", "value,unit\n"));
    Table all =
        table(
                "run",
                here.write("all.cin", "import \"variant.cin\" scenarios from \"all.csv\""),
                "--every 8")
            .end();
    double best =
        IntStream.range(0, all.rows().size())
            .filter(i -> all.column("spending")[i] <= budget)
            .mapToDouble(i -> all.column("left")[i])
            .min()
            .orElseThrow();
    double slack = 1e-4 * best + 1e-6;
    assertThat(said)
        .as("enumeration within %d, for\n%s", budget, text)
        .isCloseTo(best, within(slack));
    Table back =
        table(
            "run",
            here.write("back.cin", "import \"variant.cin\" scenarios from \"plan/plan.csv\""),
            "--scenario best");
    assertThat(back.last("left"))
        .as("the plan read back, for\n%s", text)
        .isCloseTo(said, within(slack));
    if (reach.contains("mixing")) {
      assertThat(objective(file, "--set mixing=1e-12 " + problem + here.path("near")))
          .as("a coupling of 1e-12, for\n%s", text)
          .isCloseTo(said, within(slack));
    }
  }

  private double objective(String file, String options) {
    Workspace.Outcome outcome = attempt("optimise", file, "--every 8 " + options);
    assertThat(outcome.status()).as("%s, for\n%s", outcome.err(), text).isZero();
    return new Table(here.read(options.substring(options.lastIndexOf(' ') + 1) + "/frontier.csv"))
        .last("objective");
  }

  /** A posterior of one row is a setting, and every scenario keeps the first one's calibration. */
  void aDrawEqualsASetting() {
    Design smooth = design.jumps() ? design.unforced() : design;
    String more =
        """
        param drawn = 0.2 ~ uniform(0.1, 0.9)
        param pace = 0.3 / day in [0.001 / day, 5 / day]
        compartment Seen = 0
        reaction seen: nothing -> Seen flux pace * (1 + drawn) * (1 + P.A[x0])
        output seen = Seen
        scenario first { }
        scenario second { drawn = 0.8 }
        """;
    List<String> columns =
        Stream.concat(
                IntStream.range(0, smooth.columns()).mapToObj(i -> "y" + i), Stream.of("seen"))
            .toList();
    String plain = variant(smooth, more);
    double[] first =
        row(table("run", plain, "--scenario first --set drawn=0.6 --set pace=0.07/day"), columns);
    double[] second = row(table("run", plain, "--scenario second --set pace=0.07/day"), columns);
    String target =
        pick("Seen == %s", "1e-9 * (Seen - %s) == 0", "1 + 1e-6 * (Seen / %s - 1) == 1")
            .formatted(first[first.length - 1]);
    Table rows =
        table(
            "run",
            variant(smooth, more + "calibrate pace until " + target + " at origin + 8 days"),
            "--posterior " + here.write("row.csv", "drawn\n0.6\n"));
    assertThat(row(rows.where("scenario", "first"), columns))
        .as("the first scenario of\n%s", text)
        .containsExactly(first, within(0.05));
    assertThat(row(rows.where("scenario", "second"), columns))
        .as("the second scenario of\n%s", text)
        .containsExactly(second, within(0.05));
  }

  /** An infection that has been stopped for longer than it lasts does not come back. */
  void whatIsGoneStaysGone() {
    String file =
        variant(
            design.jumps() ? design.unforced() : design,
            """
            schedule halted { start = origin + 3 days, length = 6 days }
            population Q[g in age] {
              states S, E, I
              initial { S = 1000, %s = 10 }
              caught: S -> E at (if halted then 0 else 8 / day) * %s * (1 + P.A[x0] / (1 + count(P)))
              ripe: E -> I after exactly %s
              over: I -> S after exactly %s
              %s
            }
            output ill = Q.I + Q.E
            """
                .formatted(
                    pick("E", "I"),
                    pick("Q.I / 3000", "delayed(Q.I, 1 day) / 3000"),
                    pick("0.7 days", "(1 + 0.5 * cos(3 * t)) * day"),
                    pick("2 days", "1.3 days"),
                    pick(
                        "",
                        "early: E | I -> S at 0.2 / day",
                        "moves: any -> Q[g + 1] at 0.5 / day")));
    Table rows = table("run", file, "--until 12days --every 3");
    assertThat(rows.at(3).last("ill")).as(text).isGreaterThan(1);
    assertThat(rows.last("ill")).as(text).isZero();
  }
}
