package org.cinchona.runtime.internal.parts;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.Kernel;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.OutputKind;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.cinchona.runtime.internal.model.Unit;
import org.cinchona.runtime.internal.start.Pasts;

/** Writes the tables of one part of a model, with its slots numbered anew in the same order. */
final class Restriction {
  private static final int[] NOTHING = {};

  private final LinkedModel whole;
  private final ModelTables tables;
  private final SlotGraph graph;

  /** For each variable, the slots of its starting amounts, and its states in the diagrams. */
  private final int[][] amounts;

  private final int[][] states;

  /** The part at hand's slot for each of the whole's, or -1. */
  private final int[] own;

  private int[] kept = NOTHING;

  Restriction(LinkedModel whole, SlotGraph graph) {
    this.whole = whole;
    tables = whole.tables();
    this.graph = graph;
    int variables = whole.slots().variables();
    int[] started =
        tables.starts().stream()
            .map(ModelTables.Start::variables)
            .flatMapToInt(Arrays::stream)
            .toArray();
    int[] given =
        tables.starts().stream()
            .map(ModelTables.Start::amounts)
            .flatMapToInt(Arrays::stream)
            .toArray();
    amounts = Buckets.of(variables, IntStream.range(0, started.length).toArray(), i -> started[i]);
    Arrays.setAll(
        amounts, variable -> Arrays.stream(amounts[variable]).map(i -> given[i]).toArray());
    int[][] members =
        tables.diagrams().stream()
            .map(ModelTables.Diagram::members)
            .flatMap(Arrays::stream)
            .toArray(int[][]::new);
    states = Buckets.invert(variables, members.length, state -> members[state]);
    own = new int[whole.slots().size()];
    Arrays.fill(own, -1);
  }

  Part to(Parts.Contents contents) {
    int[] transitions = contents.transitions.build().toArray();
    List<EventTables.Event> events =
        tables.eventTables().events().stream().filter(contents.events::contains).toList();
    IntFunction<int[]> inputs =
        slot ->
            contents.counts.containsKey(slot)
                ? contents.counts.get(slot).stream().mapToInt(Integer::intValue).toArray()
                : graph.inputsOf(slot);
    BitSet needed = SlotGraph.reach(roots(contents, transitions, events), inputs);
    int[] margins = marginsOver(needed, events);
    Arrays.stream(margins).forEach(needed::set);
    Arrays.stream(kept).forEach(slot -> own[slot] = -1);
    kept = SlotGraph.reach(needed, inputs).stream().toArray();
    for (int i = 0; i < kept.length; i++) {
      own[kept[i]] = i;
    }
    ModelTables restricted =
        tables(contents, transitions, slots(inputs), eventTables(contents, events, margins));
    return new Part(
        new LinkedModel(new SharedLoops(whole.kernel(), restricted)), kept, new Pasts());
  }

  /** The generated loops, over a part's tables. */
  private static final class SharedLoops extends Kernel {
    private final Kernel code;
    private final ModelTables tables;

    SharedLoops(Kernel code, ModelTables tables) {
      this.code = code;
      this.tables = tables;
    }

    @Override
    public ModelTables tables() {
      return tables;
    }

    @Override
    public void values(int shape, int[] rows, double[] v) {
      code.values(shape, rows, v);
    }

    @Override
    public boolean adjoints(int shape, int[] rows, double[] v, double[] out) {
      return code.adjoints(shape, rows, v, out);
    }
  }

  private BitSet roots(Parts.Contents contents, int[] transitions, List<EventTables.Event> events) {
    BitSet roots = (BitSet) contents.variables.clone();
    IntConsumer add = slot -> roots.set(slot < 0 ? whole.slots().time() : slot);
    ModelTables.Defaults defaults = tables.defaults();
    IntStream.of(
            whole.slots().time(),
            defaults.step(),
            defaults.discount(),
            tables.startTables().period())
        .forEach(add);
    contents.stays.stream().flatMapToInt(Components::slotsOf).forEach(add);
    contents.targets.stream()
        .flatMapToInt(target -> Components.slotsOf(target, whole.slots()))
        .forEach(add);
    contents.variables.stream().flatMap(variable -> Arrays.stream(amounts[variable])).forEach(add);
    contents.outputs.forEach(add::accept);
    contents.accruals.forEach(
        accrual -> IntStream.of(accrual.price(), accrual.quantity()).forEach(add));
    Components.slotsOf(contents.start).forEach(add);
    events.stream().flatMapToInt(Components::slotsOf).forEach(add);
    contents.links.forEach(group -> Arrays.stream(group.weights()).forEach(add));
    TransitionTable table = tables.transitions();
    for (int transition : transitions) {
      add.accept(table.driver()[transition]);
      add.accept(table.written()[transition]);
      add.accept(table.partners()[transition]);
      for (int factor : table.factors()[transition]) {
        add.accept(factor);
      }
    }
    return roots;
  }

  /** Returns the margins that read no state beyond what is needed anyway. */
  private int[] marginsOver(BitSet needed, List<EventTables.Event> events) {
    return Arrays.stream(events.isEmpty() ? NOTHING : tables.eventTables().margins())
        .filter(margin -> isOver(margin, needed))
        .toArray();
  }

  private boolean isOver(int slot, BitSet needed) {
    return needed.get(slot)
        || !whole.isDynamic(slot)
        || (slot >= whole.slots().firstComputed()
            && Arrays.stream(graph.inputsOf(slot)).allMatch(input -> isOver(input, needed)));
  }

  private int own(int slot) {
    return slot < 0 ? slot : own[slot];
  }

  /** Returns those of some slots that the part has. */
  private int[] own(int[] slots) {
    int[] found = new int[slots.length];
    int count = 0;
    for (int slot : slots) {
      if (own[slot] >= 0) {
        found[count++] = own[slot];
      }
    }
    return count == found.length ? found : Arrays.copyOf(found, count);
  }

  private int[] ownPairs(int[] pairs) {
    int[] found = pairs.clone();
    for (int i = 0; i < pairs.length; i += 2) {
      found[i] = own[pairs[i]];
    }
    return found;
  }

  /** Returns how many of the part's slots come before one of the whole's. */
  private int before(int slot) {
    int place = Arrays.binarySearch(kept, slot);
    return place < 0 ? -place - 1 : place;
  }

  /** Returns the part's slots within a range of the whole's, counted from its start. */
  private IntStream among(int from, int count) {
    return Arrays.stream(kept, before(from), before(from + count)).map(slot -> slot - from);
  }

  private int ownParameter(int number) {
    int slot = number < 0 ? -1 : own[whole.slots().firstParameter() + number];
    return slot < 0 ? -1 : slot - before(whole.slots().firstParameter());
  }

  private Slots slots(IntFunction<int[]> inputs) {
    Slots all = whole.slots();
    int[] computed = among(all.firstComputed(), all.inputs().length).toArray();
    return new Slots(
        before(all.continuous()),
        before(all.active()),
        before(all.variables()),
        before(all.firstDelayed()),
        before(all.firstParameter()),
        before(all.firstLiteral()),
        among(all.firstLiteral(), all.literals().length)
            .mapToDouble(i -> all.literals()[i])
            .toArray(),
        Arrays.stream(computed)
            .mapToObj(row -> own(inputs.apply(all.firstComputed() + row)))
            .toArray(int[][]::new),
        Arrays.stream(computed).map(row -> all.kinds()[row]).toArray());
  }

  private ModelTables tables(
      Parts.Contents contents, int[] transitions, Slots slots, EventTables events) {
    int firstParameter = whole.slots().firstParameter();
    int[] parameters = among(firstParameter, tables.definitions().length).toArray();
    ModelTables.Defaults defaults = tables.defaults();
    return new ModelTables(
        tables.name(),
        tables.doc(),
        tables.checksUnits(),
        slots,
        tables.shapes(),
        among(0, whole.slots().variables()).mapToObj(tables.variables()::get).toList(),
        among(firstParameter, tables.parameters().size())
            .mapToObj(tables.parameters()::get)
            .toList(),
        Arrays.stream(parameters).map(number -> own(tables.definitions()[number])).toArray(),
        tables.derived().stream()
            .map(
                derived ->
                    new ModelTables.Derived(
                        ownParameter(derived.parameter()), ownParameter(derived.choice())))
            .filter(derived -> derived.parameter() >= 0 && derived.choice() >= 0)
            .toList(),
        tables.scenarios().stream().map(this::scenario).toList(),
        contents.outputs.stream().map(this::output).toList(),
        among(whole.slots().time() + 1, tables.switches().size())
            .mapToObj(tables.switches()::get)
            .map(
                entry ->
                    new ModelTables.Switch(
                        entry.kind(),
                        own(entry.times()),
                        entry.limited(),
                        own(entry.lag()),
                        entry.site()))
            .toList(),
        tables.declarations(),
        TransitionTable.of(
            Arrays.stream(transitions).mapToObj(tables.transitions()::row).map(this::row).toList()),
        new ModelTables.Steep(NOTHING, NOTHING, NOTHING),
        List.of(start(contents)),
        List.of(),
        List.of(),
        contents.accruals.stream()
            .map(
                accrual ->
                    new ModelTables.Accrual(
                        own[accrual.total()],
                        own[accrual.price()],
                        own[accrual.quantity()],
                        accrual.perEvent()))
            .toList(),
        diagrams(contents),
        events,
        delayTables(contents),
        startTables(contents),
        List.of(),
        new int[0],
        NOTHING,
        new ModelTables.Defaults(
            -1,
            -1,
            own(defaults.step()),
            own(defaults.discount()),
            1,
            defaults.seed(),
            EngineKind.ODE,
            defaults.by(),
            defaults.weeks(),
            defaults.axis(),
            defaults.goals(),
            defaults.site()));
  }

  private DelayTables delayTables(Parts.Contents contents) {
    List<DelayTables.Delay> delays = tables.delayTables().delays();
    return new DelayTables(
        among(whole.slots().firstDelayed(), delays.size())
            .mapToObj(delays::get)
            .map(
                delay ->
                    new DelayTables.Delay(
                        own[delay.value()], own[delay.source()], own[delay.lag()], delay.site()))
            .toList(),
        contents.stays.stream()
            .map(
                stay ->
                    new DelayTables.Stay(
                        own(stay.states()),
                        own(stay.lengths()),
                        own(stay.entries()),
                        stay.passages().stream()
                            .map(
                                way ->
                                    new DelayTables.Passage(
                                        way.from(), way.to(), own[way.counter()]))
                            .toList(),
                        links(stay.exits(), contents),
                        stay.site()))
            .toList());
  }

  private StartTables startTables(Parts.Contents contents) {
    StartTables start = tables.startTables();
    return new StartTables(
        start.kind(),
        own(start.period()),
        own(start.totals()),
        contents.targets.stream()
            .map(
                target ->
                    new StartTables.Target(
                        ownParameter(target.parameter()),
                        own[target.low()],
                        own[target.high()],
                        own[target.left()],
                        own[target.right()],
                        own[target.time()],
                        target.site()))
            .toList(),
        start.onsets().stream()
            .filter(onset -> ownParameter(onset.parameter()) >= 0)
            .map(
                onset -> new StartTables.Onset(ownParameter(onset.parameter()), own(onset.times())))
            .toList(),
        start.site());
  }

  private ModelTables.Scenario scenario(ModelTables.Scenario scenario) {
    int first = whole.slots().firstParameter();
    int[] read =
        IntStream.range(0, scenario.parameters().length)
            .filter(i -> own[first + scenario.parameters()[i]] >= 0)
            .toArray();
    return new ModelTables.Scenario(
        scenario.name(),
        scenario.doc(),
        Arrays.stream(read).map(i -> ownParameter(scenario.parameters()[i])).toArray(),
        Arrays.stream(read).map(i -> own[scenario.definitions()[i]]).toArray());
  }

  private TransitionTable.Row row(TransitionTable.Row row) {
    return new TransitionTable.Row(
        own(row.source()),
        own[row.driver()],
        own(row.factors()),
        ownPairs(row.changes()),
        ownPairs(row.needs()),
        own[row.written()],
        own(row.partners()),
        row.contact(),
        row.declaration());
  }

  /** The mean field rounds nothing, so it needs no states or members. */
  private ModelTables.Start start(Parts.Contents contents) {
    return new ModelTables.Start(
        contents.variables.stream()
            .flatMap(variable -> Arrays.stream(amounts[variable]).map(amount -> own[variable]))
            .toArray(),
        own(
            contents.variables.stream()
                .flatMap(variable -> Arrays.stream(amounts[variable]))
                .toArray()),
        new int[0][],
        new int[0][]);
  }

  private List<ModelTables.Diagram> diagrams(Parts.Contents contents) {
    int[] variables = contents.variables.stream().toArray();
    int[][] members =
        Buckets.invert(
            tables.diagrams().stream().mapToInt(diagram -> diagram.members().length).sum(),
            variables.length,
            i -> states[variables[i]]);
    List<ModelTables.Diagram> diagrams = new ArrayList<>();
    int first = 0;
    for (ModelTables.Diagram diagram : tables.diagrams()) {
      int end = first + diagram.members().length;
      diagrams.add(
          new ModelTables.Diagram(
              diagram.name(),
              diagram.states(),
              Arrays.copyOfRange(members, first, end),
              diagram.arrows()));
      first = end;
    }
    return diagrams;
  }

  private EventTables eventTables(
      Parts.Contents contents, List<EventTables.Event> events, int[] margins) {
    EventTables all = tables.eventTables();
    return new EventTables(
        all.active(),
        false,
        among(0, whole.slots().variables())
            .filter(variable -> whole.floor(variable, -1) < 0)
            .map(this::own)
            .toArray(),
        ownParameter(all.stochastic()),
        actions(contents.start),
        List.of(),
        events.stream().map(event -> event(event, contents)).toList(),
        own(margins),
        Arrays.stream(all.routines()).map(this::own).toArray(int[][]::new),
        all.steps());
  }

  private List<EventTables.Action> actions(List<EventTables.Action> actions) {
    return actions.stream()
        .map(
            action ->
                new EventTables.Action(
                    action.verb(),
                    own(action.target()),
                    action.name(),
                    action.distribution(),
                    own(action.values()),
                    own(action.program()),
                    actions(action.body()),
                    actions(action.otherwise()),
                    action.site()))
        .toList();
  }

  private EventTables.Value value(EventTables.Value value) {
    return new EventTables.Value(own(value.slot()), own(value.program()));
  }

  private EventTables.Event event(EventTables.Event event, Parts.Contents contents) {
    return new EventTables.Event(
        event.name(),
        value(event.at()),
        value(event.every()),
        own(event.condition()),
        value(event.delay()),
        value(event.priority()),
        event.initially(),
        event.lapses(),
        actions(event.triggered()),
        actions(event.actions()),
        event.moves().stream()
            .map(
                moves ->
                    new EventTables.Moves(
                        moves.transitions().stream().map(links -> links(links, contents)).toList()))
            .toList(),
        event.site());
  }

  private EventTables.Links links(EventTables.Links links, Parts.Contents contents) {
    return new EventTables.Links(
        links.groups().stream()
            .filter(contents.links::contains)
            .map(
                group ->
                    new EventTables.Group(
                        group.sharing(),
                        own(group.source()),
                        group.continuous(),
                        ownPairs(group.needs()),
                        own(group.weights()),
                        Arrays.stream(group.changes()).map(this::ownPairs).toArray(int[][]::new),
                        group.origins()))
            .toList(),
        links.origins(),
        own(links.program()));
  }

  private ModelTables.Output output(int slot) {
    IndexedName none = IndexedName.of("");
    return new ModelTables.Output(
        none, "", List.of(), none, Unit.NONE, false, OutputKind.OTHER, own[slot], NOTHING);
  }
}
