package org.cinchona.formats.internal.atomica;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.cinchona.formats.internal.CinText;
import org.cinchona.formats.internal.Translation;
import org.jspecify.annotations.Nullable;

/** Writes an Atomica framework and databook as a model for people to read and edit. */
public final class AtomicaImport {
  /**
   * The years that a run covers.
   *
   * @param stepText the step in years as the user wrote it, such as 5/365
   */
  public record Period(double from, double until, String stepText) {
    double step() {
      return Arrays.stream(stepText.split("/", -1))
          .mapToDouble(Double::parseDouble)
          .reduce((top, bottom) -> top / bottom)
          .orElseThrow();
    }
  }

  /** A workbook. Its name is for messages. */
  @SuppressWarnings("ArrayRecordComponent") // It is only passed on, and never compared.
  public record Input(String name, byte[] bytes) {}

  /**
   * A program book, and when its programmes run.
   *
   * @param until infinite if they never stop
   */
  public record Funding(Input book, double from, double until) {}

  private static final String ARITHMETIC_FILE = "arithmetic.cin";

  private static final String ARITHMETIC =
      """
      # Atomica's arithmetic, for the imported model and its variants.
      let t = time / year
      let dt = step / year

      ## Division that gives 0 whenever the numerator is 0.
      function divide(top, bottom) = if top == 0 then 0 else top / bottom
      function average(weighted, weights) = if weights == 0 then 0 else weighted / weights
      ## A characteristic with a denominator.
      function ratio(top, bottom) = if bottom > 0 then top / bottom else if top < 1e-6 then 0 else infinity
      function yearly(people) = people * year

      # The rate for each individual, from a probability or rate, a duration, or a number of people.
      function each(value, timescale) = max(value, 0) / timescale
      function lasting(value, timescale) = if value > 0 then 1 / (value * timescale) else 0
      function in_all(value, timescale, sources) = if sources > 0 then max(value, 0) / timescale / sources else 0
      """;

  private final Framework framework;
  private final Databook databook;
  private final Period period;
  private final Vocabulary words;
  private final CinText text;
  private final Links links;
  private final ImportedTables tables;
  private final DurationGroups groups;
  private final @Nullable Programmes programmes;
  private final Map<Quantity, Formula> formulas = new LinkedHashMap<>();
  private final Map<Quantity, Boolean> readsFlow = new HashMap<>();
  private final Set<Quantity> needed = new HashSet<>();
  private final Set<String> fed = new HashSet<>();
  private final List<String> notes = new ArrayList<>();

  private AtomicaImport(
      Framework framework, Databook databook, Period period, @Nullable Funding funding) {
    this.framework = framework;
    this.databook = databook;
    this.period = period;
    Programmes.Given given =
        funding == null
            ? null
            : new Programmes.Given(
                new ProgramBook(
                    Book.databook(funding.book().name(), funding.book().bytes()),
                    framework,
                    databook),
                funding.from(),
                funding.until());
    words =
        new Vocabulary(
            framework, databook, given == null ? Set.of() : given.book().programmes.keySet());
    text = words.text;
    groups = new DurationGroups(framework, databook, period.step());
    links = new Links(framework, databook, words, groups);
    tables = new ImportedTables(words, period.from());
    programmes = given == null ? null : new Programmes(given, framework, words, tables);
  }

  /** Translates a framework, its databook and perhaps a program book. */
  public static Translation translate(
      Input frameworkBook, Input valuesBook, Period period, @Nullable Funding funding) {
    Framework framework =
        new Framework(Book.framework(frameworkBook.name(), frameworkBook.bytes()));
    return new AtomicaImport(
            framework,
            new Databook(Book.databook(valuesBook.name(), valuesBook.bytes()), framework),
            period,
            funding)
        .write();
  }

  private Translation write() {
    readFunctions();
    Book.Entry about = framework.book.table("About", "Name").stream().findFirst().orElse(null);
    text.doc(about == null ? "" : about.get("Description").text())
        .line("model " + CinText.title(about == null ? "" : about.get("Name").text()))
        .gap()
        .line(
            "simulate { from = "
                + CinText.number(period.from())
                + ", until = "
                + CinText.number(period.until())
                + ", engine = ode, method = euler, step = "
                + period.stepText()
                + " * year }")
        .gap()
        .doc("With 1, each run draws an error for each databook row that has an uncertainty.")
        .line("param " + words.sampling + " = 0 in [0, infinity]");
    for (String type : framework.types) {
      if (!databook.members(type).isEmpty()) {
        writeType(type);
      } else if (framework.quantities.values().stream()
          .anyMatch(quantity -> quantity.type().equals(type))) {
        notes.add(
            "The databook has no population of the type "
                + type
                + ", so its quantities are left out.");
      }
    }
    writePairs();
    if (programmes != null) {
      notes.addAll(programmes.write());
    }
    text.gap().line("import " + CinText.quoted(ARITHMETIC_FILE));
    keepUnread();
    Map<String, String> files =
        new LinkedHashMap<>(Map.of(Translation.MODEL, withoutIdleSampling(text.toString())));
    files.put(ARITHMETIC_FILE, ARITHMETIC);
    files.putAll(tables.files());
    return new Translation(files, notes);
  }

  /** A parameter that nothing reads would get a warning. */
  private String withoutIdleSampling(String model) {
    return model.contains(", " + words.sampling + " * ")
        ? model
        : model.replaceFirst("## With 1, each run.*\nparam .*\n\n", "");
  }

  private void readFunctions() {
    for (Quantity parameter : framework.all(Quantity.Kind.PARAMETER)) {
      if (parameter.hasFunction()) {
        Formula formula = new Formula(parameter, framework, databook, words, links);
        formulas.put(parameter, formula);
        needed.addAll(formula.reads);
      }
    }
    framework.links.stream()
        .map(Framework.Link::parameter)
        .filter(Objects::nonNull)
        .forEach(needed::add);
    formulas.forEach(
        (parameter, formula) -> {
          boolean drives =
              parameter.is("derivative") || framework.sources(parameter).findAny().isPresent();
          if (readsFlow(parameter, new ArrayList<>()) && drives) {
            throw parameter
                .cell("Function")
                .fault(
                    "'"
                        + parameter.code()
                        + "' reads a flow, so it cannot drive a link or a derivative",
                    "write it in terms of compartments");
          }
        });
  }

  /** Also refuses a cycle. A derivative is state, so none passes through it. */
  private boolean readsFlow(Quantity parameter, List<String> path) {
    Formula formula = formulas.get(parameter);
    if (formula == null || (parameter.is("derivative") && !path.isEmpty())) {
      return false;
    }
    Framework.checkCycle(path, parameter, parameter.cell("Function"));
    if (!readsFlow.containsKey(parameter)) {
      path.add(parameter.code());
      long readers = formula.reads.stream().filter(read -> readsFlow(read, path)).count();
      readsFlow.put(parameter, formula.readsFlow || readers > 0);
      path.remove(path.size() - 1);
    }
    return readsFlow.getOrDefault(parameter, false);
  }

  private void writeType(String type) {
    text.section("Populations of the type " + type).line("set " + words.set(type));
    databook.populations.stream()
        .filter(population -> population.type().equals(type))
        .forEach(
            population ->
                text.line(
                    words.set(type)
                        + " "
                        + CinText.name(population.name())
                        + " "
                        + CinText.quoted(population.label())));
    List<Quantity> compartments = framework.all(Quantity.Kind.COMPARTMENT, type);
    if (!compartments.isEmpty()) {
      writePopulation(type, compartments);
    }
    List<Quantity> parameters = framework.all(Quantity.Kind.PARAMETER, type);
    text.section("Parameters from the databook: " + type);
    parameters.stream().filter(parameter -> !parameter.hasFunction()).forEach(this::writeGiven);
    text.section("Parameters with a function: " + type);
    formulas.forEach(
        (parameter, formula) -> {
          if (parameter.type().equals(type)) {
            writeFunction(parameter, formula);
          }
        });
  }

  private void writePopulation(String type, List<Quantity> compartments) {
    Start start = new Start(framework, words, type);
    start.check(databook, period.from());
    start.inputs().forEach(input -> fed.add(input.code()));
    text.section("Initial sizes: " + type);
    List<String> sizes = start.write(databook, tables, links);
    text.section("Transitions: " + type)
        .line("population " + words.population(type) + words.each(type) + " {")
        .line("  states " + String.join(", ", links.states(type)))
        .line("  initial {");
    sizes.forEach(size -> text.line("    " + size));
    text.line("  }");
    links.write(type);
    text.line("}").section("Compartments and characteristics: " + type);
    for (Quantity state : compartments) {
      words.define(state, state.is("source") ? "0" : links.size(state), value -> value);
    }
    for (Quantity whole : framework.all(Quantity.Kind.CHARACTERISTIC, type)) {
      String sum =
          framework.parts(whole, "Components").stream()
              .map(words::here)
              .reduce((a, b) -> a + " + " + b)
              .orElse("0");
      Optional<Quantity> denominator = framework.parts(whole, "Denominator").stream().findFirst();
      words.define(
          whole,
          denominator.map(bottom -> "ratio(" + sum + ", " + words.here(bottom) + ")").orElse(sum),
          value -> denominator.isEmpty() ? value : "if " + sum + " < 1e-6 then 0 else " + value);
    }
  }

  private String data(Quantity quantity, List<String> types) {
    fed.add(quantity.code());
    return tables.declare(quantity.code(), types, databook.rows(quantity));
  }

  private String withProgrammes(Quantity parameter, String value) {
    return programmes == null ? value : programmes.replace(parameter, value);
  }

  /** It is no parameter, since the states of its compartments follow from it. */
  private void writeStay(Quantity parameter) {
    fed.add(parameter.code());
    text.gap().comment("This stay is fixed at the import. A new value here would not move anyone.");
    words.define(
        parameter, words.byMember(groups.stays(parameter), CinText::number), value -> value);
    notes.add(
        "The stay '"
            + parameter.code()
            + "' sets the states of its timed compartments. To change it or the step, import"
            + " again.");
  }

  private void writeGiven(Quantity parameter) {
    if (!groups.stays(parameter).isEmpty()) {
      writeStay(parameter);
    } else if (needed.contains(parameter)
        || databook.members(parameter.type()).stream()
            .allMatch(member -> databook.find(parameter, member).isPresent())) {
      text.gap();
      words.define(
          parameter,
          limited(parameter, withProgrammes(parameter, data(parameter, List.of(parameter.type())))),
          value -> value);
    } else {
      notes.add(
          "Nothing reads '"
              + parameter.code()
              + "' and the databook does not fill it in, so it has no column.");
    }
  }

  private void writeFunction(Quantity parameter, Formula formula) {
    String each = words.each(parameter.type());
    formula.draws.forEach(
        (name, distribution) ->
            text.line("random " + name + each + " ~ " + distribution)
                .line(
                    "event "
                        + name
                        + each
                        + " every step { draw "
                        + name
                        + "["
                        + words.member
                        + "] }"));
    if (!groups.stays(parameter).isEmpty()) {
      writeStay(parameter);
      return;
    }
    String function = withProgrammes(parameter, formula.text);
    if (!parameter.is("derivative")) {
      words.define(parameter, limited(parameter, function), value -> value);
      return;
    }
    text.gap();
    String first = data(parameter, List.of(parameter.type()));
    double low = parameter.cell("Minimum Value").number();
    double high = parameter.cell("Maximum Value").number();
    text.line(
            "variable "
                + words.of(parameter)
                + each
                + " = "
                + first
                + (Double.isNaN(low) && Double.isNaN(high)
                    ? ""
                    : " in ["
                        + (Double.isNaN(low) ? "-infinity" : CinText.number(low))
                        + ", "
                        + (Double.isNaN(high) ? "infinity" : CinText.number(high))
                        + "]"))
        .line("rate of " + words.of(parameter) + each + " = (" + function + ") / year")
        .doc(parameter.label())
        .line("output " + CinText.name(parameter.code()) + each + " = " + words.here(parameter))
        .gap();
  }

  private static String limited(Quantity parameter, String value) {
    double low = parameter.cell("Minimum Value").number();
    double high = parameter.cell("Maximum Value").number();
    String ends =
        DoubleStream.of(low, high)
            .filter(end -> !Double.isNaN(end))
            .mapToObj(end -> ", " + CinText.number(end))
            .collect(Collectors.joining());
    return ends.isEmpty()
        ? value
        : (Double.isNaN(high) ? "max(" : Double.isNaN(low) ? "min(" : "clamp(")
            + value
            + ends
            + ")";
  }

  private void writePairs() {
    text.section("Between populations");
    for (Quantity weights : framework.all(Quantity.Kind.INTERACTION)) {
      List<String> types = List.of(weights.type(), databook.targetType(weights));
      if (needed.contains(weights)
          && types.stream().noneMatch(type -> databook.members(type).isEmpty())) {
        text.gap().doc(weights.label());
        String value = data(weights, types);
        text.line(
            "let "
                + words.of(weights)
                + "[from in "
                + words.set(types.get(0))
                + ", to in "
                + words.set(types.get(1))
                + "] = "
                + value);
      }
    }
    for (Databook.Transfer transfer : databook.transfers) {
      text.gap().doc(transfer.label());
      String value =
          tables.declare(transfer.code(), List.of(), Map.of(List.of(), transfer.datum()));
      text.line(
          "let "
              + links.value(transfer)
              + " = "
              + (transfer.format().matches("probability|rate")
                  ? "clamp(" + value + ", 0, 1)"
                  : "max(" + value + ", 0)"));
    }
  }

  private void keepUnread() {
    List<String> unread =
        databook.values.keySet().stream()
            .filter(code -> !fed.contains(code))
            .filter(
                code ->
                    !databook.values.getOrDefault(code, Map.of()).values().stream()
                        .allMatch(Datum::isEmpty))
            .toList();
    unread.forEach(code -> tables.keep(code, databook.values.getOrDefault(code, Map.of())));
    if (!unread.isEmpty()) {
      notes.add(
          "No run reads the databook's values of "
              + String.join(", ", unread)
              + ". They are in unused.csv.");
    }
  }
}
