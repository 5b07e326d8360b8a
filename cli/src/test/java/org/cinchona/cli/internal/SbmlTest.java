package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.cinchona.formats.internal.sbml.SbmlText.CORE;
import static org.cinchona.formats.internal.sbml.SbmlText.document;
import static org.cinchona.formats.internal.sbml.SbmlText.parameters;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.testing.Agreement;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** SBML in and out. */
class SbmlTest {
  private static final String CELL =
      "<listOfCompartments><compartment id='C' size='2' constant='false'/></listOfCompartments>";

  private Workspace here;

  @BeforeEach
  void open(@TempDir Path folder) {
    here = new Workspace(folder);
  }

  private static String event(
      String flags, String trigger, String more, String target, String value) {
    return "<event useValuesFromTriggerTime='%s'><trigger initialValue='%s' persistent='%s'>{%s}</trigger>%s<listOfEventAssignments><eventAssignment variable='%s'>{%s}</eventAssignment></listOfEventAssignments></event>"
        .formatted(
            flags.contains("early"),
            !flags.contains("initial"),
            !flags.contains("lapses"),
            trigger,
            more,
            target,
            value);
  }

  private Workspace.Outcome run(String header, String body, String options) {
    return here.command("run", here.write("m.xml", document(header, body)), options + " --out -");
  }

  @Test
  void everyFunctionOfMathMlHasItsValue() {
    List<String[]> cases =
        Arrays.stream(
                """
                (plus)=0; (times)=1; (plus 1 2 x)=3.5; (minus x)=-0.5; (minus 1 (minus 2 x))=-0.5; (divide 1 (divide 2 x))=0.25; (power -2 2)=4
                (power (power 2 3) 2)=64; (minus (power x 2))=-0.25; (root 9)=3; (root <degree> 3 </degree> 8)=2; (log 100)=2; (log <logbase> 2 </logbase> 8)=3
                (ln <exponentiale/>)=1; (exp x)=1.648721271; (abs -3)=3; (floor -1.5)=-2; (ceiling -1.5)=-1; (factorial 5)=120; (quotient -7 2)=-3; (rem -7 2)=-1
                (max 1 x 3)=3; (min x)=0.5; (sin x)=0.4794255386; (cos <pi/>)=-1; (tan x)=0.5463024898; (sec x)=1.139493927; (csc x)=2.085829643
                (cot x)=1.830487722; (sinh x)=0.5210953055; (cosh x)=1.127625965; (tanh x)=0.4621171573; (sech x)=0.886818884; (csch x)=1.919034751
                (coth x)=2.163953414; (arcsin x)=0.5235987756; (arccos x)=1.047197551; (arctan x)=0.463647609; (arcsec 2)=1.047197551; (arccsc 2)=0.5235987756
                (arccot -2)=-0.463647609; (arcsinh -2)=-1.443635475; (arccosh 2)=1.316957897; (arctanh x)=0.5493061443; (arcsech x)=1.316957897
                (arccsch -2)=-0.4812118251; (arccoth 2)=0.5493061443; (eq 1 1 2)=0; (neq 1 x)=1; (lt 0 x 1)=1; (gt 3 2 2)=0; (geq 3 2 2)=1; (leq 1 x)=0
                (and)=1; (or)=0; (xor)=0; (and x <true/>)=1; (or 0 <false/>)=0; (xor 1 x 3)=1; (not x)=0; (implies 0 0)=1; (eq (not 0) (lt 1 2))=1; (plus <true/> <true/>)=2
                <piecewise><piece> 1 (gt x 1)</piece><piece> 2 x </piece><otherwise> 3 </otherwise></piecewise>=2; <piecewise><otherwise> 3 </otherwise></piecewise>=3
                <piecewise><piece> 1 <false/></piece></piecewise>=NaN; (divide x 0)=Inf; (minus <infinity/>)=-Inf; <notanumber/>=NaN; (times 0 (divide x 0))=NaN
                <cn type='rational'>'1<sep/>'4</cn>=0.25; <cn type='e-notation'>'1.5<sep/>'-3</cn>=0.0015; <cn type='integer'>'-5</cn>=-5; <cn type='integer'>'12345678901</cn>=12345678901
                (divide avogadro 100000000000000000000000)=6.02214179; (plus t 2)=2; (rateOf x)=0; <semantics> (plus 1 x) </semantics>=1.5; (@sum 1 x)=1.5; (@none)=7
                (plus time pi sin avogadro_ exponentiale true)=6; (plus x)=0.5; (times (and x) 3)=3; (minus -1)=1; (power x -1)=2; (root <degree> x </degree> 3)=9; (log <logbase> x </logbase> 4)=-2
                """
                    .split("[;\n]"))
            .map(line -> line.strip().split("=(?=[^=]*$)"))
            .toList();
    Table table =
        run(
                CORE,
                "<listOfFunctionDefinitions><functionDefinition id='sum'>{<lambda><bvar> a"
                    + " </bvar><bvar> time </bvar> (plus a time)"
                    + " </lambda>}</functionDefinition><functionDefinition id='none'>{<lambda> 7"
                    + " </lambda>}</functionDefinition></listOfFunctionDefinitions>"
                    + parameters(
                        Stream.concat(
                                Stream.of(
                                    "x", "time", "pi", "sin", "avogadro_", "exponentiale", "true"),
                                IntStream.range(0, cases.size()).mapToObj(i -> "p" + i))
                            .toArray(String[]::new))
                    + IntStream.range(0, cases.size())
                        .mapToObj(
                            i ->
                                "<assignmentRule variable='p"
                                    + i
                                    + "'>{"
                                    + cases.get(i)[0]
                                    + "}</assignmentRule>")
                        .collect(Collectors.joining("", "<listOfRules>", "</listOfRules>")),
                "--until 0 --set x=0.5")
            .table();
    assertThat(
            IntStream.range(0, cases.size())
                .filter(
                    i -> {
                      double expected = Numbers.parse(cases.get(i)[1]);
                      return Double.compare(table.last("p" + i), expected) != 0
                          && !(Math.abs(table.last("p" + i) - expected) < 1e-9);
                    })
                .mapToObj(i -> cases.get(i)[0] + " gave " + table.last("p" + i)))
        .isEmpty();
  }

  private static String timedEvents() {
    String wait = "<delay>{2}</delay>";
    return parameters("a", "b", "c", "d", "e", "f", "g", "h")
        + "<listOfEvents>"
        + event("early", "(gt t 1)", wait, "a", "t")
        + event("", "(gt t 1)", wait, "b", "t")
        + event("lapses", "(lt 1 t 2)", wait, "c", "5")
        + event("", "(lt 1 t 2)", wait, "d", "5")
        + event("", "(geq t 1)", "<priority>{1}</priority>", "e", "(times e 10)")
        + event("", "(geq t 1)", "<priority>{(plus t 1)}</priority>", "e", "(plus e 1)")
        + event("initial", "<true/>", "", "f", "7")
        + event("", "<true/>", "", "g", "7")
        + event("early", "(gt (sin (times 10 t)) 0.5)", "<delay>{3}</delay>", "h", "t")
        + "</listOfEvents>";
  }

  @Test
  void eventsKeepTheirDelaysPrioritiesAndFlags() {
    Table table = run(CORE, timedEvents(), "--until 4 --every 0.5").table();
    assertThat(table.at(2.5).last("a")).isEqualTo(1);
    assertThat(table.at(0).last("f")).isEqualTo(7);
    assertThat(Stream.of("a", "b", "c", "d", "e", "g", "h").mapToDouble(table::last).toArray())
        .containsExactly(
            new double[] {1, 3, 1, 5, 20, 1, (Math.PI / 6 + 2 * Math.PI) / 10}, within(1e-8));
  }

  @Test
  void levelTwoHasItsDefaultsAndStoichiometryMath() {
    String body =
        CELL
            + """
            <listOfSpecies><species id='A' compartment='C' initialConcentration='3'/><species id='B' compartment='C' initialAmount='0'/></listOfSpecies>
            <listOfRules><rateRule variable='C'>{1}</rateRule></listOfRules>
            <listOfReactions><reaction id='R'><listOfReactants><speciesReference species='A'/></listOfReactants>
            <listOfProducts><speciesReference species='B'><stoichiometryMath>{(divide 5 2)}</stoichiometryMath></speciesReference></listOfProducts>
            <kineticLaw>{(times C B A)}<listOfParameters><parameter id='B' value='0.5'/></listOfParameters></kineticLaw></reaction></listOfReactions>
            """;
    String header = "xmlns='http://www.sbml.org/sbml/level2/version4' level='2' version='4'";
    Table table = run(header, body, "--until 2 --every 0.0399999").table();
    assertThat(table.rows()).hasSize(51);
    assertThat(table.last("A.concentration")).isCloseTo(6 / Math.E / 4, within(1e-8));
    assertThat(table.last("B")).isCloseTo(15 * (1 - 1 / Math.E), within(1e-8));
    assertThat(run(header, body, "--until 2 --engine exact").failure(1))
        .contains("stoichiometry of 'B'", "only the ode engine");
  }

  @Test
  void amountsStayWhenACompartmentJumps() {
    Table table =
        run(
                CORE,
                CELL
                    + """
                    <listOfSpecies><species id='A' compartment='C' initialConcentration='3' hasOnlySubstanceUnits='false' boundaryCondition='false' constant='false'/>
                    <species id='K' compartment='C' initialConcentration='1' hasOnlySubstanceUnits='false' boundaryCondition='false' constant='true'/></listOfSpecies>
                    """
                    + parameters("r")
                    + "<listOfRules><rateRule variable='A'>{1}</rateRule><assignmentRule"
                    + " variable='r'>{(rateOf A)}</assignmentRule></listOfRules><listOfEvents>"
                    + event("", "(geq t 1)", "", "C", "8")
                    + "</listOfEvents>",
                "--until 2")
            .table();
    assertThat(
            Stream.of("A", "A.concentration", "K", "K.concentration", "r")
                .mapToDouble(table::last)
                .toArray())
        .containsExactly(new double[] {16, 2, 2, 0.25, 1}, within(1e-8));
  }

  @Test
  void aSizeMayReadAConcentrationInsideIt() {
    String species =
        "<listOfSpecies><species id='A' compartment='C' initialConcentration='3'"
            + " hasOnlySubstanceUnits='false' boundaryCondition='false'"
            + " constant='false'/></listOfSpecies>";
    assertThat(
            run(
                    CORE,
                    CELL
                        + species
                        + "<listOfInitialAssignments><initialAssignment symbol='C'>{(plus A"
                        + " 1)}</initialAssignment></listOfInitialAssignments>",
                    "--until 1")
                .table()
                .last("A"))
        .isEqualTo(12);
    assertThat(
            run(
                    CORE,
                    CELL
                        + species
                        + "<listOfRules><assignmentRule variable='C'>{(plus A"
                        + " 1)}</assignmentRule><assignmentRule variable='A'>{(plus t"
                        + " 1)}</assignmentRule></listOfRules>",
                    "--until 1")
                .table()
                .last("A"))
        .isEqualTo(6);
  }

  @Test
  void aLevelTwoEventWaitsForAChangeAndKeepsItsTriggerTime() {
    String event =
        "<event><trigger>{%s}</trigger><delay>{1}</delay><listOfEventAssignments><eventAssignment"
            + " variable='%s'>{(plus t 5)}</eventAssignment></listOfEventAssignments></event>";
    Table table =
        run(
                "xmlns='http://www.sbml.org/sbml/level2' level='2' version='1'",
                parameters("a", "b")
                    + "<listOfEvents>"
                    + event.formatted("(lt t 9)", "a")
                    + event.formatted("(lt 1 t 1.5)", "b")
                    + "</listOfEvents>",
                "--until 3")
            .table();
    assertThat(table.last("a")).isEqualTo(1);
    assertThat(table.last("b")).isCloseTo(6, within(1e-8));
  }

  /** Of 10,000 ties, each wins 5,000 give or take 200: 1 false alarm in 15,000. */
  @Test
  void equalPrioritiesAreSettledByChance() {
    Function<String, String> rival =
        id ->
            event(
                    "lapses early",
                    "(geq (minus t last) 0.01)",
                    "<priority>{1}</priority>",
                    id,
                    "(plus " + id + " 1)")
                .replace(
                    "</listOfEventAssignments>",
                    "<eventAssignment"
                        + " variable='last'>{t}</eventAssignment></listOfEventAssignments>");
    Table table =
        run(
                CORE,
                parameters("a", "b", "last")
                    + "<listOfEvents>"
                    + rival.apply("a")
                    + rival.apply("b")
                    + "</listOfEvents>",
                "--until 101")
            .table();
    assertThat(table.last("a") + table.last("b")).isEqualTo(10_002);
    assertThat(table.last("a")).isCloseTo(5001, within(200.0));
  }

  @Test
  void elementsWithoutMathOrValuesHaveNoEffect() {
    Table table =
        run(
                CORE,
                "<listOfFunctionDefinitions><functionDefinition"
                    + " id='f'/></listOfFunctionDefinitions>"
                    + reversible("A")
                        .replace(
                            "species='B' stoichiometry='1'", "id='n' species='A' stoichiometry='1'")
                        .replace(
                            "<listOfReactions>",
                            "<listOfReactions id='all'><reaction id='idle' reversible='false'/>")
                    + "<listOfParameters><parameter id='x' value='INF' constant='false'/><parameter"
                    + " id='y' value='NaN' constant='true'/><parameter id='z' value='-INF'"
                    + " constant='false'/><parameter id='stop' value='2'"
                    + " constant='false'/></listOfParameters><listOfInitialAssignments><initialAssignment"
                    + " symbol='y'/></listOfInitialAssignments><listOfRules><rateRule id='r'"
                    + " variable='x'>{}</rateRule></listOfRules><listOfEvents><event"
                    + " useValuesFromTriggerTime='true'/>"
                    + event("", "(geq t 1)", "<priority/><delay/>", "stop", "(plus n R)")
                    + event("", "(geq t 1)", "", "z", "x")
                    + "</listOfEvents>",
                "--until 2")
            .table();
    assertThat(Stream.of("A", "x", "y", "z", "stop", "idle").mapToDouble(table::last).toArray())
        .containsExactly(
            100, Double.POSITIVE_INFINITY, Double.NaN, Double.POSITIVE_INFINITY, 101, 0);
  }

  private static String reversible(String law) {
    String species =
        "<species id='%s' compartment='C' initialAmount='%d' hasOnlySubstanceUnits='true'"
            + " boundaryCondition='false' constant='false'/>";
    return CELL
        + "<listOfSpecies>"
        + species.formatted("A", 100)
        + species.formatted("B", 0)
        + "</listOfSpecies><listOfReactions><reaction id='R'"
        + " reversible='true'><listOfReactants><speciesReference species='A' stoichiometry='1'"
        + " constant='true'/></listOfReactants><listOfProducts><speciesReference species='B'"
        + " stoichiometry='1' constant='true'/></listOfProducts><kineticLaw>{"
        + law
        + "}</kineticLaw></reaction></listOfReactions>";
  }

  @Test
  void aReversibleReactionIsSplitWhereThatIsSound() {
    Agreement.assertMoments(
        "B",
        run(
                CORE,
                reversible("(times C (minus (times 3 A) B))"),
                "--until 5 --engine exact --runs 2000")
            .table()
            .end()
            .column("B"),
        75,
        Math.sqrt(18.75));
    assertThat(run(CORE, reversible("(sin (minus A B))"), "--until 5 --engine leap").failure(1))
        .contains("'R' cannot be split");
    assertThat(run(CORE, reversible("-1"), "--until 5").table().last("B"))
        .isCloseTo(-5, within(1e-9));
  }

  @Test
  void whatTheReaderRefusesOrLeavesOutIsShown() {
    assertThat(run(CORE, "<listOfRules></listOfEvents>", "--until 1").failure(1))
        .contains("m.xml, line 3", "help:");
    assertThat(
            here.check(
                    document(
                        CORE,
                        parameters("x") + "<listOfConstraints><constraint/></listOfConstraints>"))
                .succeeded()
                .err())
        .contains("constraint at line 3");
  }

  @Test
  void aSampleOfTheSuitePasses() {
    assertThat(here.command("suite", Shared.path("sbml/semantic"), "--sample 4").succeeded().out())
        .isEqualTo("88 passed, 0 failed, 0 refused\n");
    assertThat(
            here.command("suite", Shared.path("sbml/stochastic"), "--sample 7 --runs 2000")
                .succeeded()
                .out())
        .endsWith("5 passed, 0 failed, 0 refused\n");
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"exact", "leap"})
  void theWholeSuitePasses(String engine) {
    assertThat(here.command("suite", Shared.path("sbml"), "--engine " + engine).succeeded().out())
        .endsWith("380 passed, 0 failed, 0 refused\n");
  }

  private void assertSurvivesExport(String model, String scenario, String options)
      throws Exception {
    here.command("export", model, "--scenario " + scenario + " --out " + here.path("out.xml"))
        .succeeded();
    org.sbml.jsbml.SBMLDocument document =
        new org.sbml.jsbml.SBMLReader().readSBMLFromString(here.read("out.xml"));
    document.checkConsistencyOffline();
    assertThat(
            document.getErrorLog().getValidationErrors().stream()
                .filter(error -> error.isError() || error.isFatal())
                .map(error -> error.getCode() + " " + error.getMessage())
                .limit(3))
        .isEmpty();
    here.command("import", here.path("out.xml"), "--out " + here.path("back")).succeeded();
    Table before =
        here.command("run", model, "--scenario " + scenario + " --engine ode --out - " + options)
            .table();
    Table after = here.command("run", here.path("back/model.cin"), "--out - " + options).table();
    for (String name : before.header().subList(2, before.header().size())) {
      double[] expected = before.column(name);
      double[] actual = after.column(name.replace('.', '_'));
      IntStream.range(0, expected.length)
          .forEach(
              row ->
                  assertThat(actual[row])
                      .as(name)
                      .isCloseTo(expected[row], within(1e-6 * Math.abs(expected[row]) + 1e-9)));
    }
  }

  @ParameterizedTest
  @CsvSource({"cambodia.cin, current", "variants/costed.cin, unified_mda"})
  void cambodiaSurvivesExport(String file, String scenario) throws Exception {
    assertSurvivesExport(
        Workspace.library("malaria/" + file), scenario, "--until 3650 --every 365");
  }

  @Test
  void eventsSeriesAndEquationsSurviveExport() throws Exception {
    assertSurvivesExport(
        here.write("m.xml", document(CORE, timedEvents())), "default", "--until 4 --every 0.45");
    assertSurvivesExport(
        here.write(
            "m.cin",
            """
            set k = 1 to 3
            series rain over i in k { at = index(i), value = index(i)^2, outside = hold }
            schedule wet { start = -0.5, length = 1, every = 3 }
            variable x = 1 variable n = 0 compartment A = 4
            rate of x = if wet then rain else -mod(time, 2) * log1p(n)
            reaction use: A -> nothing flux 0.2
            event tick at 0.3 every 1 { n = n + 1, if n > 2 { x = x / n } else { A = A + round(n / 2) } }
            """),
        "default",
        "--until 8 --every 1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "random z ~ normal(0, 1) output x = z; a random value",
        "output x = increase(time); 'increase'",
        "variable x = 0 event e at 1 { stop }; 'stop'",
        "output x = 1 simulate { method = euler, step = 1 }; fixed steps"
      })
  void whatSbmlCannotHoldIsRefused(String model, String name) {
    assertThat(here.command("export", here.write("m.cin", model), "--out -").failure(1))
        .contains("SBML cannot hold ", name);
  }

  @Test
  void aRateBeforeTheStartIsZero(@TempDir Path own) {
    Workspace here = new Workspace(own);
    String file =
        here.write(
            "lagged.xml",
"""
<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
<model id="lagged">
<listOfParameters><parameter id="x" value="4" constant="false"/><parameter id="earlier" constant="false"/></listOfParameters>
<listOfRules>
<rateRule variable="x"><math xmlns="http://www.w3.org/1998/Math/MathML"><cn>3</cn></math></rateRule>
<assignmentRule variable="earlier"><math xmlns="http://www.w3.org/1998/Math/MathML"><apply><csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/delay">delay</csymbol><apply><csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/rateOf">rateOf</csymbol><ci>x</ci></apply><cn>2</cn></apply></math></assignmentRule>
</listOfRules>
</model>
</sbml>
""");
    assertThat(here.command("run", file, "--until 3 --every 1.5 --out -").table().column("earlier"))
        .containsExactly(0, 0, 3);
  }
}
