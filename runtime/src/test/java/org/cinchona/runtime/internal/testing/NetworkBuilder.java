package org.cinchona.runtime.internal.testing;

import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Site;
import org.cinchona.runtime.internal.model.BlockTables;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.Kernel;
import org.cinchona.runtime.internal.model.MemberTables;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.ObservationDistribution;
import org.cinchona.runtime.internal.model.OutputKind;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.model.Term;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.cinchona.runtime.internal.model.Unit;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.time.RowPeriod;
import org.jspecify.annotations.Nullable;

/** Makes small models with no compiler, for the tests of the runtime and of what uses it. */
public final class NetworkBuilder {
  /** In the order of the slots. */
  public enum Kind {
    AMOUNT,
    COUNT,
    TALLY,
    TIME,
    SWITCH,
    OBSERVED,
    PARAMETER,
    LITERAL,
    FORMULA
  }

  /** A value of the model. It has a slot once the model is built. */
  public record Value(String name, Kind kind, int place) {}

  /** What one firing does to a variable. */
  public record Change(Value variable, int by) {}

  private record Formula(ToDoubleFunction<double[]> function, List<Value> inputs) {
    /** Each is a shape of its own, which no proof can see into. */
    Term term() {
      return new Term(
          Term.Operator.OTHER,
          -1,
          IntStream.range(0, inputs.size())
              .mapToObj(i -> new Term(Term.Operator.INPUT, i, List.of()))
              .toList());
    }
  }

  private @Nullable Districts districts;

  private static final Site SITE = new Site("network", 1, 1, "");
  private static final int[] NONE = {};

  public final Value time;
  public final Value one;

  private final Map<Kind, List<Value>> values = new EnumMap<>(Kind.class);
  private final List<Value> shown = new ArrayList<>();
  private final List<Double> literals = new ArrayList<>();
  private final List<Formula> formulas = new ArrayList<>();
  private final List<Value> definitions = new ArrayList<>();
  private final List<ModelTables.Declaration> declarations = new ArrayList<>();
  private final List<Supplier<TransitionTable.Row>> transitions = new ArrayList<>();
  private final List<Supplier<ModelTables.Start>> starts = new ArrayList<>();
  private final List<Supplier<ModelTables.Output>> outputs = new ArrayList<>();
  private final List<Supplier<ModelTables.Switch>> switches = new ArrayList<>();
  private final List<Supplier<ModelTables.Prior>> priors = new ArrayList<>();
  private final List<Supplier<ModelTables.Observation>> observations = new ArrayList<>();
  private final List<Supplier<ModelTables.Scenario>> scenarios = new ArrayList<>();
  private final List<Supplier<StartTables.Target>> targets = new ArrayList<>();
  private final List<Integer> distances = new ArrayList<>();
  private StartTables.Kind start = StartTables.Kind.INITIAL;
  private Value period;
  private ModelTables.Goals goals = new ModelTables.Goals(List.of(), "", "");

  public NetworkBuilder() {
    Arrays.stream(Kind.values()).forEach(kind -> values.put(kind, new ArrayList<>()));
    time = add("time", Kind.TIME);
    one = number(1);
    period = one;
    scenario("default", Map.of());
  }

  /** Makes it the block of some districts. Each has its own of every variable and parameter. */
  public static NetworkBuilder ofDistricts(int count) {
    NetworkBuilder block = new NetworkBuilder();
    block.districts = new Districts(count, block.number(0));
    return block;
  }

  /** Adds a number for each district. */
  public Value column(double... each) {
    Value column = number(0);
    Objects.requireNonNull(districts).columns.put(column, each);
    return column;
  }

  /** Adds the sum over the districts, for outputs alone. */
  public Value total(Value each) {
    Value total = formula(x -> Double.NaN, each);
    Objects.requireNonNull(districts).totals.add(total);
    return total;
  }

  /** Adds the state of the district some places further on, for a rate. */
  public Value further(Value variable, int places) {
    Value there = formula(x -> Double.NaN, variable);
    Objects.requireNonNull(districts).offsets.put(there, places);
    return there;
  }

  private boolean isOwn(Value value) {
    return districts != null
        && switch (value.kind()) {
          case AMOUNT, COUNT, TALLY, PARAMETER -> true;
          case FORMULA ->
              !districts.totals.contains(value)
                  && formulas.get(value.place()).inputs().stream().anyMatch(this::isOwn);
          default -> districts.columns.containsKey(value);
        };
  }

  private IndexedName nameOf(IndexedName name, Value value) {
    return isOwn(value) ? name.with(List.of(Districts.MARK)) : name;
  }

  private Value add(String name, Kind kind) {
    Value value = new Value(name, kind, values.get(kind).size());
    values.get(kind).add(value);
    return value;
  }

  private int first(Kind kind) {
    return values.entrySet().stream()
        .filter(entry -> entry.getKey().compareTo(kind) < 0)
        .mapToInt(entry -> entry.getValue().size())
        .sum();
  }

  /** Returns a value's slot. It is right only once nothing more is added. */
  public int slot(Value value) {
    return first(value.kind()) + value.place();
  }

  private int[] slots(List<Value> some) {
    return some.stream().mapToInt(this::slot).toArray();
  }

  public Value number(double value) {
    literals.add(value);
    return add(Numbers.exact(value), Kind.LITERAL);
  }

  /** Adds whole individuals, and an output of the same name. */
  public Value count(String name, double initial) {
    return variable(add(name, Kind.COUNT), number(initial));
  }

  /** Adds a continuous amount, and an output of the same name. */
  public Value amount(String name, double initial) {
    return variable(add(name, Kind.AMOUNT), number(initial));
  }

  public Value amount(String name, Value initial) {
    return variable(add(name, Kind.AMOUNT), initial);
  }

  private Value variable(Value variable, Value initial) {
    starts.add(
        () ->
            new ModelTables.Start(
                slots(List.of(variable)),
                slots(List.of(initial)),
                new int[][] {NONE},
                new int[][] {NONE}));
    return output(IndexedName.of(variable.name()), OutputKind.INDIVIDUALS, variable);
  }

  /** Adds a counter of events, and an output of the same name. */
  public Value tally(String name) {
    return output(IndexedName.of(name), OutputKind.EVENTS, add(name, Kind.TALLY));
  }

  public Value parameter(String name, double value) {
    definitions.add(number(value));
    return add(name, Kind.PARAMETER);
  }

  public Value parameter(
      String name, double value, Distribution distribution, double... arguments) {
    Value parameter = parameter(name, value);
    List<Value> given = Arrays.stream(arguments).mapToObj(this::number).toList();
    priors.add(() -> new ModelTables.Prior(parameter.place(), distribution, slots(given), SITE));
    return parameter;
  }

  /** The function takes the values of the inputs, in order. */
  public Value formula(ToDoubleFunction<double[]> function, Value... inputs) {
    formulas.add(new Formula(function, List.of(inputs)));
    return add("formula", Kind.FORMULA);
  }

  /** Adds a value that is 1 for a length of time in each period, and else 0. */
  public Value schedule(double from, double length, double every) {
    List<Value> times = List.of(number(from), number(length), number(every));
    switches.add(
        () -> new ModelTables.Switch(ModelTables.Switch.Kind.SCHEDULE, slots(times), "", -1, SITE));
    return add("schedule", Kind.SWITCH);
  }

  public static Change gain(Value variable) {
    return new Change(variable, 1);
  }

  /** Each one in a variable leaves it at a fixed rate. */
  public void leave(Value from, double rate, Change... more) {
    leave(from, number(rate), one, more);
  }

  /** Each one in a variable leaves it at a fixed coefficient times a driver that may change. */
  public void leave(Value from, Value coefficient, Value driver, Change... more) {
    transition(
        from,
        coefficient,
        driver,
        Stream.concat(Stream.of(new Change(from, -1)), Arrays.stream(more)).toList());
  }

  /** Adds arrivals, whose rate is a total. */
  public void arrive(Value coefficient, Value driver, Change... changes) {
    transition(null, coefficient, driver, List.of(changes));
  }

  private void transition(
      @Nullable Value source, Value coefficient, Value driver, List<Change> changes) {
    int number = declarations.size();
    declarations.add(
        new ModelTables.Declaration(
            "transition" + number, changes.get(0).variable().kind() == Kind.AMOUNT, SITE));
    transitions.add(
        () -> {
          Map<Integer, Integer> net = new LinkedHashMap<>();
          changes.forEach(change -> net.merge(slot(change.variable()), change.by(), Integer::sum));
          int[] pairs =
              net.entrySet().stream()
                  .filter(pair -> pair.getValue() != 0)
                  .flatMapToInt(pair -> IntStream.of(pair.getKey(), pair.getValue()))
                  .toArray();
          return new TransitionTable.Row(
              source == null ? -1 : slot(source),
              slot(driver),
              slots(List.of(coefficient)),
              pairs,
              NONE,
              slot(driver),
              -1,
              -1,
              number);
        });
  }

  public Value output(String name, Value value) {
    return output(IndexedName.of(name), OutputKind.OTHER, value);
  }

  /** A name with members is of a stratum, which is its last member. */
  public Value output(IndexedName name, OutputKind kind, Value value) {
    IndexedName group =
        new IndexedName(
            name.base(), name.members().subList(0, Math.max(0, name.members().size() - 1)));
    shown.add(value);
    outputs.add(
        () ->
            new ModelTables.Output(
                nameOf(name, value),
                "",
                name.members(),
                group,
                Unit.NONE,
                false,
                kind,
                slot(value),
                value.kind().compareTo(Kind.TIME) < 0 ? slots(List.of(value)) : NONE));
    return value;
  }

  /** Adds an output that ABC brings towards 0. */
  public void distance(String name, Value value) {
    distances.add(outputs.size());
    output(name, value);
  }

  public void scenario(String name, Map<Value, Double> settings) {
    List<Value> parameters = List.copyOf(settings.keySet());
    List<Value> given =
        parameters.stream().map(parameter -> number(settings.get(parameter))).toList();
    scenarios.add(
        () ->
            new ModelTables.Scenario(
                name, "", parameters.stream().mapToInt(Value::place).toArray(), slots(given)));
  }

  /** Adds data at the days 1, 2 and so on, which are normal about a mean. */
  public void observe(Value mean, double sd, double... data) {
    Value observed = add("observed", Kind.OBSERVED);
    Value spread = number(sd);
    Value logDensity =
        formula(
            x -> -Math.pow((x[0] - x[1]) / sd, 2) / 2 - Math.log(sd * Math.sqrt(2 * Math.PI)),
            observed,
            mean);
    List<ModelTables.Point> points =
        IntStream.range(0, data.length)
            .mapToObj(i -> new ModelTables.Point(i + 1, i + 1, 0, data[i], "row " + (i + 1)))
            .toList();
    observations.add(
        () ->
            new ModelTables.Observation(
                IndexedName.of("data" + observed.place()),
                ObservationDistribution.NORMAL,
                points,
                slot(observed),
                slots(List.of(mean, spread)),
                slot(logDensity),
                SITE));
  }

  /** Seeks a parameter within a range, until a value at the start is on a target. */
  public void calibrate(Value parameter, double low, double high, Value value, double target) {
    calibrate(parameter, low, high, value, number(target));
  }

  public void calibrate(Value parameter, double low, double high, Value value, Value target) {
    List<Value> given = List.of(number(low), number(high), value, target, number(0));
    targets.add(
        () -> {
          int[] at = slots(given);
          return new StartTables.Target(parameter.place(), at[0], at[1], at[2], at[3], at[4], SITE);
        });
  }

  public void startAtEquilibrium() {
    start = StartTables.Kind.EQUILIBRIUM;
  }

  public void startInCycle(double length) {
    start = StartTables.Kind.CYCLE;
    period = number(length);
  }

  public void minimise(String output) {
    goals = new ModelTables.Goals(List.of(new ModelTables.Goal(output, true)), "", "");
  }

  /** Builds the model, and asks for one run of it with a row at its start and at its end. */
  public Request until(double days, EngineKind engine) {
    return new Request(LoadedModel.from(kernel()))
        .withEngine(engine)
        .withUntil(days)
        .withEvery(Math.max(days, 1))
        .withThreads(1);
  }

  public Kernel kernel() {
    ModelTables tables = tables();
    List<Formula> functions = List.copyOf(formulas);
    return new Kernel() {
      @Override
      public ModelTables tables() {
        return tables;
      }

      @Override
      public @Nullable BlockTables block() {
        return districts == null
            ? null
            : districts.block(
                values.values().stream().flatMap(List::stream).toList(),
                shown,
                starts.size(),
                NetworkBuilder.this::isOwn,
                slot(one));
      }

      @Override
      public MemberTables members() {
        return Objects.requireNonNull(districts).members();
      }

      @Override
      public void values(int shape, int[] rows, double[] v) {
        Formula formula = functions.get(shape);
        double[] x = new double[formula.inputs().size()];
        for (int row = 0; row < rows.length; row += 1 + x.length) {
          for (int i = 0; i < x.length; i++) {
            x[i] = v[rows[row + 1 + i]];
          }
          v[rows[row]] = formula.function().applyAsDouble(x);
        }
      }
    };
  }

  private static <T> List<T> all(List<Supplier<T>> parts) {
    return parts.stream().map(Supplier::get).toList();
  }

  private ModelTables.Parameter declared(Value parameter) {
    return new ModelTables.Parameter(
        nameOf(IndexedName.of(parameter.name()), parameter), "", Unit.NONE, 1, false);
  }

  private ModelTables tables() {
    List<Value> parameters = values.get(Kind.PARAMETER);
    int[] curved =
        slots(
            formulas.stream()
                .flatMap(formula -> formula.inputs().stream())
                .filter(input -> input.kind() == Kind.COUNT)
                .distinct()
                .toList());
    EventTables.Links noLinks = new EventTables.Links(List.of(), List.of(), NONE);
    return new ModelTables(
        "Network",
        "",
        true,
        layout(),
        formulas.stream().map(Formula::term).toList(),
        Stream.of(Kind.AMOUNT, Kind.COUNT, Kind.TALLY)
            .flatMap(kind -> values.get(kind).stream())
            .map(
                variable ->
                    new ModelTables.Variable(
                        variable.name(), variable.kind() == Kind.COUNT ? "People" : ""))
            .toList(),
        parameters.stream().map(this::declared).toList(),
        slots(definitions),
        List.of(),
        all(scenarios),
        all(outputs),
        all(switches),
        List.copyOf(declarations),
        TransitionTable.of(all(transitions)),
        new ModelTables.Steep(NONE, NONE, curved),
        all(starts),
        List.of(),
        all(priors),
        List.of(),
        List.of(),
        new EventTables(
            false,
            false,
            NONE,
            -1,
            List.of(),
            List.of(),
            List.of(),
            NONE,
            new int[][] {NONE, NONE, NONE, NONE},
            new EventTables.Steps(false, -1, NONE, NONE, List.of(), List.of(), noLinks, NONE)),
        new DelayTables(List.of(), List.of()),
        new StartTables(
            start,
            start == StartTables.Kind.CYCLE ? slot(period) : -1,
            slots(values.get(Kind.TALLY)),
            all(targets),
            List.of(),
            SITE),
        all(observations),
        NONE,
        distances.stream().mapToInt(Integer::intValue).toArray(),
        new ModelTables.Defaults(
            -1,
            -1,
            -1,
            -1,
            1,
            1,
            EngineKind.LEAP,
            RowPeriod.NONE,
            DayOfWeek.MONDAY,
            new ModelTables.TimeAxis("day", 1, 0, 0),
            goals,
            SITE));
  }

  private Slots layout() {
    return new Slots(
        first(Kind.COUNT),
        first(Kind.TALLY),
        first(Kind.TIME),
        first(Kind.PARAMETER),
        first(Kind.PARAMETER),
        first(Kind.LITERAL),
        literals.stream().mapToDouble(Double::doubleValue).toArray(),
        formulas.stream().map(formula -> slots(formula.inputs())).toArray(int[][]::new),
        values.get(Kind.FORMULA).stream()
            .mapToInt(
                formula ->
                    districts != null && districts.crosses(formula)
                        ? Slots.PRODUCTS
                        : Slots.FIRST_SHAPE + formula.place())
            .toArray());
  }
}
