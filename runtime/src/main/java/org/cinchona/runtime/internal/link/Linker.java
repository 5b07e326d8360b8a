package org.cinchona.runtime.internal.link;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.model.BlockTables;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.model.TransitionTable;

/** Makes a model that the engines can run, from a block and some of its members. */
public final class Linker {
  private static final int[] NONE = {};

  private final Placement placement;
  private final Block block;
  private final ModelTables own;
  private final SlotLinker slots;
  private final EventLinker events;
  private final boolean runs;

  private Linker(Placement placement, Zeros zeros) {
    this.placement = placement;
    block = placement.block;
    own = block.tables;
    runs = placement.view == Placement.View.RUNS;
    slots = new SlotLinker(placement, zeros);
    events = new EventLinker(placement, slots.slots);
  }

  /** Leaves out the contacts between members whose weights are among some zeros. */
  public static LinkedModel link(Placement placement, Zeros zeros) {
    TransitionLinker transitions = new TransitionLinker(placement);
    TransitionTable table = transitions.link(zeros);
    Linker linker = new Linker(placement, zeros);
    return new LinkedModel(
        new LinkedKernel(
            placement, linker.tables(transitions.declarations, table), linker.slots.origins),
        placement.block.factors,
        !placement.hasAll());
  }

  /** Returns the placement of all that is asked of a model apart from its runs. */
  public static Placement shell(Block block) {
    ModelTables own = block.tables;
    ModelTables.Defaults defaults = own.defaults();
    BitSet moving = (BitSet) block.exports.given.clone();
    moving.or(block.exports.joined);
    return Placement.ofFixed(
        block,
        Placement.View.SHELL,
        moving,
        Stream.of(
                own.outputs().stream().mapToInt(ModelTables.Output::slot),
                block.exports.joined.stream()
                    .flatMap(slot -> Arrays.stream(block.slots.inputsOf(slot))),
                own.bounds().stream()
                    .filter(bound -> !ValueLinker.isMembers(block, bound))
                    .flatMapToInt(bound -> IntStream.of(bound.value(), bound.low(), bound.high())),
                own.priors().stream()
                    .map(ModelTables.Prior::arguments)
                    .flatMapToInt(Arrays::stream),
                own.startTables().targets().stream()
                    .flatMapToInt(
                        target -> IntStream.of(target.low(), target.high(), target.time())),
                IntStream.of(
                    defaults.until(),
                    defaults.every(),
                    defaults.step(),
                    defaults.discount(),
                    own.startTables().period()),
                block.shape.crossings().stream()
                    .filter(crossing -> crossing.standIn() >= 0)
                    .mapToInt(BlockTables.Crossing::slot),
                Zeros.telling(block))
            .flatMapToInt(some -> some));
  }

  /** Returns the placement of every member's variables, with what they start from. */
  public static Placement start(Block block) {
    BitSet variables = new BitSet();
    variables.set(0, block.slots.time() + 1);
    return Placement.ofFixed(
        block,
        Placement.View.START,
        variables,
        block.tables.starts().stream()
            .map(ModelTables.Start::amounts)
            .flatMapToInt(Arrays::stream));
  }

  private ModelTables tables(
      List<ModelTables.Declaration> declarations, TransitionTable transitions) {
    ValueLinker values = new ValueLinker(placement);
    boolean shell = placement.view == Placement.View.SHELL;
    boolean whole = placement.hasAll() && placement.view != Placement.View.START;
    List<NameOrder.Instance> columns = whole ? values.columns() : List.of();
    Set<Integer> distances = Arrays.stream(own.distances()).boxed().collect(Collectors.toSet());
    ModelTables.Steep steep = own.steep();
    return new ModelTables(
        own.name(),
        own.doc(),
        own.checksUnits(),
        slots.slots,
        own.shapes(),
        variables(),
        values.parameters(),
        values.definitions(slots.slots),
        values.derived(),
        own.scenarios().stream().map(values::scenario).toList(),
        placement.hasAll()
            ? columns.stream().map(values::output).toList()
            : Arrays.stream(new Handover(placement).exportsIn(placement))
                .mapToObj(ValueLinker::export)
                .toList(),
        switches(),
        declarations,
        transitions,
        new ModelTables.Steep(
            everywhere(steep.formulas()), everywhere(steep.margins()), everywhere(steep.curved())),
        shell ? List.of() : IntStream.range(0, own.starts().size()).mapToObj(this::start).toList(),
        values.bounds(bound -> ValueLinker.isMembers(block, bound) ? runs : whole),
        whole ? values.priors() : List.of(),
        placement.each(
            inRuns(own.accruals()),
            accrual -> block.homeOf(accrual.total()),
            (accrual, at) ->
                new ModelTables.Accrual(
                    placement.at(accrual.total(), at),
                    placement.at(accrual.price(), at),
                    placement.at(accrual.quantity(), at),
                    accrual.perEvent())),
        own.diagrams().stream().map(this::diagram).toList(),
        events.tables(),
        delays(),
        startTables(),
        whole && runs ? values.observations() : List.of(),
        everywhere(own.discontinuities()),
        IntStream.range(0, columns.size())
            .filter(column -> distances.contains(columns.get(column).entry()))
            .toArray(),
        defaults());
  }

  private <T> List<T> inRuns(List<T> rules) {
    return runs ? rules : List.of();
  }

  private int[] everywhere(int[] some) {
    return runs ? placement.everywhere(some) : NONE;
  }

  private int national(int slot) {
    return placement.at(slot, Placement.NOWHERE);
  }

  private List<ModelTables.Variable> variables() {
    if (placement.view == Placement.View.SHELL) {
      return Collections.nCopies(slots.slots.variables(), new ModelTables.Variable("", ""));
    }
    return placement.each(
        IntStream.range(0, block.slots.variables()).boxed().toList(),
        block::homeOf,
        (slot, at) ->
            new ModelTables.Variable(
                placement.named(own.variables().get(slot).name(), block.homeOf(slot), at),
                own.variables().get(slot).population()));
  }

  private List<ModelTables.Switch> switches() {
    return placement.each(
        inRuns(IntStream.range(0, own.switches().size()).boxed().toList()),
        i -> block.homeOf(block.slots.time() + 1 + i),
        (i, at) -> {
          ModelTables.Switch entry = own.switches().get(i);
          return new ModelTables.Switch(
              entry.kind(),
              placement.at(entry.times(), at),
              entry.limited(),
              placement.at(entry.lag(), at),
              entry.site());
        });
  }

  private ModelTables.Start start(int number) {
    record Amount(int variable, int amount, int[] states, int[] members) {}

    ModelTables.Start start = own.starts().get(number);
    int place = block.shape.startPlaces()[number];
    List<Amount> amounts =
        placement.each(
            IntStream.range(0, start.variables().length).boxed().toList(),
            i -> block.homeOf(start.variables()[i]),
            (i, at) -> {
              int[] members = start.members()[i].clone();
              if (place >= 0) {
                members[place] = at[0];
              }
              return new Amount(
                  placement.at(start.variables()[i], at),
                  placement.at(start.amounts()[i], at),
                  start.states()[i],
                  members);
            });
    return new ModelTables.Start(
        amounts.stream().mapToInt(Amount::variable).toArray(),
        amounts.stream().mapToInt(Amount::amount).toArray(),
        amounts.stream().map(Amount::states).toArray(int[][]::new),
        amounts.stream().map(Amount::members).toArray(int[][]::new));
  }

  /** Each part has a copy of the national variables, and only the first shows it. */
  private ModelTables.Diagram diagram(ModelTables.Diagram diagram) {
    IntPredicate shown =
        slot ->
            placement.view != Placement.View.SHELL
                && (placement.members[0] == 0 || !block.homeOf(slot).isNational());
    return new ModelTables.Diagram(
        diagram.name(),
        diagram.states(),
        Arrays.stream(diagram.members())
            .map(
                variables -> placement.everywhere(Arrays.stream(variables).filter(shown).toArray()))
            .toArray(int[][]::new),
        diagram.arrows());
  }

  private DelayTables delays() {
    return new DelayTables(
        placement.each(
            inRuns(own.delayTables().delays()),
            delay -> block.homeOf(delay.value()),
            (delay, at) ->
                new DelayTables.Delay(
                    placement.at(delay.value(), at),
                    placement.at(delay.source(), at),
                    placement.at(delay.lag(), at),
                    delay.site())),
        placement.each(
            inRuns(own.delayTables().stays()),
            stay -> block.homeOf(stay.states()),
            (stay, at) ->
                new DelayTables.Stay(
                    placement.at(stay.states(), at),
                    placement.at(stay.lengths(), at),
                    placement.at(stay.entries(), at),
                    stay.passages().stream()
                        .map(
                            way ->
                                new DelayTables.Passage(
                                    way.from(), way.to(), placement.at(way.counter(), at)))
                        .toList(),
                    events.links(stay.exits(), at),
                    stay.site())));
  }

  private StartTables startTables() {
    StartTables start = own.startTables();
    IntFunction<Home> home = parameter -> block.homeOf(block.slots.firstParameter() + parameter);
    return new StartTables(
        start.kind(),
        national(start.period()),
        everywhere(start.totals()),
        placement.each(
            start.targets(),
            target -> home.apply(target.parameter()),
            (target, at) ->
                new StartTables.Target(
                    placement.parameterAt(target.parameter(), at),
                    placement.at(target.low(), at),
                    placement.at(target.high(), at),
                    runs ? placement.at(target.left(), at) : -1,
                    runs ? placement.at(target.right(), at) : -1,
                    placement.at(target.time(), at),
                    target.site())),
        placement.each(
            inRuns(start.onsets()),
            onset -> home.apply(onset.parameter()),
            (onset, at) ->
                new StartTables.Onset(
                    placement.parameterAt(onset.parameter(), at),
                    Arrays.stream(onset.times())
                        .flatMap(
                            time ->
                                placement.instances(block.homeOf(time), at).stream()
                                    .mapToInt(each -> placement.at(time, each)))
                        .toArray())),
        start.site());
  }

  private ModelTables.Defaults defaults() {
    ModelTables.Defaults given = own.defaults();
    return new ModelTables.Defaults(
        national(given.until()),
        national(given.every()),
        national(given.step()),
        national(given.discount()),
        given.runs(),
        given.seed(),
        given.engine(),
        given.by(),
        given.weeks(),
        given.axis(),
        given.goals(),
        given.site());
  }
}
