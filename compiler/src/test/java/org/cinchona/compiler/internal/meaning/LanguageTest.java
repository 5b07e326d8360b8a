package org.cinchona.compiler.internal.meaning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import org.cinchona.compiler.internal.emit.JavaText;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The meaning of each construct, seen through the mean field. */
class LanguageTest {
  private static final String SPECIES = "set species species a \"First\" species b ";

  private Workspace workspace;

  @BeforeEach
  void open(@TempDir Path folder) {
    workspace = new Workspace(folder);
  }

  private Table solve(String model, String options) {
    return workspace.run(model, "--engine ode " + options).table();
  }

  private static void assertEnds(Table table, String output, double expected) {
    assertThat(table.last(output))
        .as(output)
        .isCloseTo(expected, within(1e-6 * Math.max(1, expected)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "-3^2; -9",
        "2^-1; 0.5",
        "2^3^2; 512",
        "1/2; 0.5",
        "1 - 2 - 3; -4",
        "3 / 2 / 2 * 2; 1.5",
        "- -2; 2",
        "min(3, 1, 2) + max(1, 2); 3",
        "mod(-1, 3); 2",
        "round(3 / 2) + floor(-1 / 2); 1",
        "if not 1 > 2 and 2 >= 2 or 1 == 3 then 1 else 2; 1",
        "ln(exp(2)) + sqrt(2 + 2) + abs(-1) + log2(2); 6",
        "(1 != 2) + (3 <= 2); 1"
      })
  void operatorsMeanTheSameFoldedAndAtRunTime(String formula, double expected) {
    String late = formula.replaceAll("(?<![a-z])([123])", "n$1");
    Table table =
        solve(
            "param n1 = 1 param n2 = 2 param n3 = 3 output folded = "
                + formula
                + " output late = "
                + late,
            "--until 0");
    assertEnds(table, "folded", expected);
    assertEnds(table, "late", expected);
  }

  @Test
  void unitsBindToTheirNumberAndTimeIsInDays() {
    Table table =
        solve(
            "output rate = 1 / 14 days output y = 2 years output m = month output h = 36 hours /"
                + " week",
            "--until 1week --every 84hours");
    assertThat(table.column("time")).containsExactly(0, 3.5, 7);
    assertEnds(table, "rate", 1.0 / 14);
    assertEnds(table, "y", 730.5);
    assertEnds(table, "m", 30.4375);
    assertEnds(table, "h", 1.5 / 7);
  }

  @Test
  void rowsFallOnTheStartEachEveryAndTheEnd() {
    assertThat(solve("output t = time", "--until 0.35 --every 0.1").text("time"))
        .containsExactly("0", "0.1", "0.2", "0.3", "0.35");
    assertThat(solve("output t = time", "--until 1 --every 0.3333333333333333").rows()).hasSize(4);
  }

  @Test
  void aScheduleIsTrueFromItsStartUntilJustBeforeItsEnd() {
    assertThat(
            solve("schedule s { start = 1, length = 2, every = 4 } output on = s", "--until 7")
                .column("on"))
        .containsExactly(0, 1, 1, 0, 0, 1, 1, 0);
  }

  @Test
  void laterLayersWinAndComputedValuesFollow() {
    workspace.write(
        "lib/base.cin",
        "model Base set species param p[species] = 1 param q = 10 * p[a] species a species b { p ="
            + " 2 } species c { p = p[a] + 2 } output p[s in species] = p[s] output q = q simulate"
            + " { until = 5, every = 5 }");
    workspace.write("lib/middle.cin", "import \"base.cin\" override { p[a] = 3, p[b] = 4 }");
    String model =
        "import \"lib/middle.cin\" import \"lib/base.cin\" override { p[b] = 6 } scenario plain {}"
            + " scenario one { p[a] = 8, p = 7 } scenario two extends one { p[b] = 9 } simulate {"
            + " until = 1 }";
    assertThat(solve(model, "").end().rows().stream().map(row -> String.join(",", row)))
        .containsExactly("plain,1,1,3,6,5,30", "one,1,1,8,7,7,80", "two,1,1,8,9,7,80");
    assertThat(solve(model, "--scenario two --set p=1 --set p.a=2").end().rows().get(0))
        .containsExactly("two", "1", "1", "2", "1", "1", "20");
  }

  @Test
  void axesHaveTheirOwnClocksUnlessTheyMoveTogether() {
    String model =
        SPECIES
            + "population P { states[s in species] A, B initial 1000 { for s in species { A = 1 } }"
            + " %s } output both = count(P where a is B and b is B) output firings = events(P.go)";
    Table apart = solve(model.formatted("for s in species { go: A -> B at 1 }"), "--until 1");
    assertEnds(apart, "both", 1000 * Math.pow(1 - Math.exp(-1), 2));
    assertEnds(apart, "firings", 2000 * (1 - Math.exp(-1)));
    Table together =
        solve(model.formatted("go: together at 1 { for s in species { A -> B } }"), "--until 1");
    assertEnds(together, "both", 1000 * (1 - Math.exp(-1)));
    assertEnds(together, "firings", 1000 * (1 - Math.exp(-1)));
  }

  @Test
  void aBranchIntoAMissingStateIsSkippedAndItsProbabilityIsNotRead() {
    Table table =
        solve(
            """
            set species const has[species] = false param keep[species] species a species b { has = true, keep = 0.25 }
            population P { states[s in species] T, R, L if has[s]
              initial 100 { for s in species { L = 0.2, T = rest } }
              for s in species { ends: T -> L with keep[s] else R at 1 } }
            output latent[s in species] = P.L[s] output cured[s in species] = events(P on s to R)\
            """,
            "--until 50");
    assertThat(table.header()).endsWith("latent.a", "latent.b", "cured.a", "cured.b");
    assertEnds(table, "latent.a", 0);
    assertEnds(table, "latent.b", 40);
    assertEnds(table, "cured.a", 100);
  }

  @Test
  void outcomesNestAndAFiringThatDrawsNothingIsNoEvent() {
    Table table =
        solve(
            "population P { states T, A, R initial { T = 1000 } go: T -> (dead with 0.2 else A with"
                + " 0.25 else R) with 0.5 at 1 } output a = P.A output died = events(P to dead)"
                + " output all = events(P)",
            "--until 80");
    assertEnds(table, "a", 200);
    assertEnds(table, "died", 200);
    assertEnds(table, "all", 1000);
  }

  @Test
  void aMeetingDrawsOnePartnerForAllAxes() {
    Table table =
        solve(
            SPECIES
                + """
                population Source { states[s in species] N, Y initial 10 { for s in species { Y = 0.5, N = rest } } }
                population P { states[s in species] S, I initial { for s in species { S = 1000 } }
                  met: meeting Source at 1 { for s in species if partner.s is Y { S -> I } } }
                output clean = count(P where not any is I) output first = P.I[a]\
                """,
            "--until 1");
    assertEnds(table, "clean", 1000 * Math.exp(-0.75));
    assertEnds(table, "first", 1000 * (1 - Math.exp(-0.5)));
  }

  @Test
  void birthsStartEachAxisInTheNamedStateOrElseItsFirst() {
    Table table =
        solve(
            SPECIES
                + "population P { states[s in species] S, M if s == b born: new -> M flux 3 dies:"
                + " any -> dead at 0 } output x = count(P where a is S and b is M)",
            "--until 2");
    assertEnds(table, "x", 6);
  }

  @Test
  void interactionsReachThroughLetsAndScenariosSwitchThemOff() {
    String model =
        SPECIES
            + """
            param k = 1 let speed = 2 * k
            population P { states[s in species] I, T initial 100 { for a { T = 0.5, I = rest } for b { I = 1 } } for b { ends: I -> dead at speed } }
            interaction slow in P { when a is I { k *= 0.5 } when b is I { k *= 0.5 } }
            interaction drug in P { when a is T { for b { I -> T with 0.8 else dead } } }
            scenario all {} scenario fast { without slow } scenario untreated { without drug }
            output ill = P.I[b] output treated = P.T[b]\
            """;
    Table table = solve(model, "--until 1");
    assertEnds(table.where("scenario", "all"), "ill", 50 * Math.exp(-0.5));
    assertEnds(table.where("scenario", "all"), "treated", 40);
    assertEnds(table.where("scenario", "fast"), "ill", 50 * Math.exp(-2));
    assertEnds(
        table.where("scenario", "untreated"), "ill", 50 * Math.exp(-0.5) + 50 * Math.exp(-1));
  }

  @Test
  void movesWhoseConditionsExcludeEachOtherMayShareAState() {
    String model =
        "population P { states A, B, C initial { A = 100 } go: together at 1 { A -> B if time < 1 "
            + " A -> C if time >= 1 } }";
    assertEnds(solve(model, "--until 40"), "P.C", 100 * Math.exp(-1));
    assertThat(workspace.check(model.replace(">= 1", "> 0.5")).failure()).contains("C401");
    workspace.check(model.replace(">= 1", "> 2")).succeeded();
  }

  @Test
  void aRateMayReadACounter() {
    assertEnds(
        solve("compartment A = 0 reaction in: nothing -> A flux 10 - events(in)", "--until 1"),
        "A",
        10 * (1 - Math.exp(-1)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Math",
        "Object",
        "class",
        "String",
        "Model",
        "Scenarios",
        "Rates",
        "Functions",
        "java",
        "org",
        "v",
        "MODEL",
        "Override",
        "Double",
        "for",
        "_",
        "β",
        "model",
        "TIME"
      })
  void anyNameLabelOrCommentIsSafeInGeneratedJava(String name) {
    Table table =
        solve(
            """
            ## */ \\u000a \\u "quoted" $L {@code <b> é
            model %1$s
            set %1$s %1$s %1$s "=1+1 */ \\" \\u0022 $S"
            ## \\uZZZZ */
            param %1$s[%1$s] = 1 param S = 1 param s = 1 param in = 2 param pi = 3
            population new { states %1$s, int initial { %1$s = 1 } %1$s: %1$s -> int at sqrt(%1$s[%1$s] * S * s + 0 * time) * exp(time - time) } # \\u000a $L
            output %1$s = new.int + in + pi scenario %1$s {}\
            """
                .formatted(name),
            "--until 1");
    assertEnds(table, name, 6 - Math.exp(-1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"row", "unknown", "model", "number"})
  void aClassKeepsANameThatItsCodeAlsoGivesToAVariable(String name) {
    Table table =
        solve(
            """
            model %s
            set patch = 1 to 2
            population P[p in patch] { states A initial { A = 1 } }
            variable x = 0
            event tick every 1 day { x = x + solve(u in [0, 9]: u * u == 2 * P.A) }
            output y = x
            """
                .formatted(name),
            "--until 1");
    assertEnds(table, "y", 4);
    assertThat(JavaText.className(name)).isEqualTo(name);
  }
}
