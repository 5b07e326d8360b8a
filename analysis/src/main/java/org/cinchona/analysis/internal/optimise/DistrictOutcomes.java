package org.cinchona.analysis.internal.optimise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.Definitions;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.output.RowMeans;
import org.cinchona.runtime.internal.output.Trajectory;
import org.cinchona.runtime.internal.parts.Part;
import org.cinchona.runtime.internal.parts.PartGroups;
import org.cinchona.runtime.internal.parts.Parts;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.request.RunSpecification;
import org.cinchona.runtime.internal.setup.Setup;

/**
 * The final outputs of a model as a function of a plan, where the plan's values fall into groups
 * that reach different parts. Each group's parts are run alone, and their last rows are joined.
 */
public final class DistrictOutcomes {

  private final LinkedModel model;
  private final int[] varied;
  private final Setup base;

  /** The parameters that a plan or a draw may change. */
  private final BitSet free;

  private final Parts parts;

  private final List<PartGroups.Group> groups;

  /** For each group, the whole model's slot of each value that its parts give for a row. */
  private final int[][] targets;

  /** The slots that the outputs and the ranges need, each after its inputs. */
  private final int[] order;

  private final Definitions definitions;

  /** For each group, those of them that it changes, and the ranges over those. */
  private final int[][] affected;

  private final int[][] bounds;

  /** {@code free} holds the varied parameters, and those that differ between draws. */
  DistrictOutcomes(Request first, int[] varied, BitSet free) {
    model = first.model;
    this.varied = varied;
    base = new Setup(first);
    this.free = (BitSet) free.clone();
    base.calibrated().forEach(found -> this.free.set(found.parameter()));
    PartGroups grouped = groupsOf(first.loaded, first.specification(), varied, free);
    parts = grouped.parts;
    groups = grouped.groups;
    targets = grouped.targets;

    Set<Integer> given = new HashSet<>(first.settings.keySet());
    this.free.stream().forEach(given::add);
    definitions = new Definitions(model, first.scenario, given);
    order = parts.all().isEmpty() ? new int[0] : order();
    int[] rank = new int[model.slots().size()];
    IntStream.range(0, order.length).forEach(i -> rank[order[i]] = i);
    int[][] readers = Buckets.invert(rank.length, order.length, i -> inputsOf(order[i]));
    List<ModelTables.Bound> all = model.tables().bounds();
    int[][] boundsOver =
        Buckets.invert(
            rank.length,
            all.size(),
            i -> new int[] {all.get(i).value(), all.get(i).low(), all.get(i).high()});
    affected = new int[groups.size()][];
    bounds = new int[groups.size()][];
    for (int group = 0; group < affected.length; group++) {
      List<Integer> reached =
          new ArrayList<>(
              IntStream.concat(
                      Arrays.stream(targets[group]),
                      Arrays.stream(groups.get(group).places()).map(this::slotOf))
                  .boxed()
                  .toList());
      Set<Integer> ranks = new TreeSet<>();
      for (int i = 0; i < reached.size(); i++) {
        Arrays.stream(readers[reached.get(i)])
            .filter(ranks::add)
            .forEach(reader -> reached.add(order[reader]));
      }
      affected[group] = ranks.stream().mapToInt(i -> order[i]).toArray();
      bounds[group] =
          reached.stream()
              .flatMapToInt(slot -> Arrays.stream(boundsOver[slot]))
              .distinct()
              .toArray();
    }
  }

  private static PartGroups groupsOf(
      LoadedModel loaded, RunSpecification first, int[] varied, BitSet free) {
    return loaded.groups.get(
        new LoadedModel.Grouping(first, Arrays.stream(varied).boxed().toList(), free),
        () -> {
          Setup base = new Setup(first.request(loaded));
          Parts parts =
              base.options().engine() != EngineKind.ODE || base.request().hasChance()
                  ? Parts.NONE
                  : base.parts(free, varied);
          return new PartGroups(parts.areApart() ? parts : Parts.NONE, varied);
        });
  }

  private int slotOf(int place) {
    return model.slots().firstParameter() + varied[place];
  }

  private int[] inputsOf(int slot) {
    return definitions.inputsOf(slot);
  }

  private int[] order() {
    BitSet joined = new BitSet();
    Arrays.stream(targets).flatMapToInt(Arrays::stream).forEach(joined::set);
    int[] roots =
        IntStream.concat(
                model.tables().outputs().stream().mapToInt(ModelTables.Output::slot),
                model.tables().bounds().stream()
                    .flatMapToInt(bound -> IntStream.of(bound.value(), bound.low(), bound.high())))
            .toArray();
    return Arrays.stream(definitions.order(roots, joined))
        .filter(slot -> inputsOf(slot).length > 0)
        .toArray();
  }

  /**
   * Returns the groups, the last of which has no parameters. With fewer than three, nothing is
   * gained.
   */
  public List<PartGroups.Group> groups() {
    return groups;
  }

  /**
   * Tells whether the formulas show that some outputs are sums over the groups, and that each range
   * concerns one group.
   *
   * @param moves for each group, the places in its ending at which any of its options differ
   */
  public boolean areSums(int[] columns, List<BitSet> moves) {
    Slots slots = model.slots();
    BitSet open = new BitSet();
    free.stream().forEach(parameter -> open.set(slots.firstParameter() + parameter));
    Additivity proof =
        new Additivity(
            model, slot -> base.fixed(slot) == 0 && !model.isDynamic(slot) && !open.get(slot));
    for (int group = 0; group < moves.size(); group++) {
      int own = group;
      moves.get(own).stream()
          .forEach(place -> proof.add(targets[own][place % targets[own].length], own));
      Arrays.stream(groups.get(own).places()).forEach(place -> proof.add(slotOf(place), own));
    }
    BitSet joined = new BitSet();
    Arrays.stream(targets).flatMapToInt(Arrays::stream).forEach(joined::set);
    IntStream.range(0, model.tables().switches().size())
        .filter(
            i ->
                !joined.get(slots.time() + 1 + i)
                    && followsThePlan(model.tables().switches().get(i).times()))
        .forEach(i -> proof.mix(slots.time() + 1 + i));
    for (int slot : order) {
      open.set(slot, Arrays.stream(inputsOf(slot)).anyMatch(open::get));
      proof.compute(slot, inputsOf(slot));
    }
    ModelTables.Defaults rows = model.tables().defaults();
    return !followsThePlan(
            IntStream.of(rows.until(), rows.every()).filter(slot -> slot >= 0).toArray())
        && Arrays.stream(columns)
            .allMatch(column -> proof.isSum(model.tables().outputs().get(column).slot()))
        && model.tables().bounds().stream()
            .allMatch(bound -> proof.areOfOneGroup(bound.value(), bound.low(), bound.high()));
  }

  private boolean followsThePlan(int[] times) {
    if (Arrays.stream(times).anyMatch(model::isDynamic)) {
      return true;
    }
    BitSet read = Definitions.parametersUnder(model, base.request().scenario, Set.of(), times);
    return Arrays.stream(varied).anyMatch(read::get);
  }

  /** Returns how many variables a group's parts have. */
  public int sizeOf(int group) {
    return Arrays.stream(groups.get(group).parts()).map(part -> parts.all().get(part).size()).sum();
  }

  /** Returns the length of what {@link #run} gives for a group. */
  public int widthOf(int group) {
    return 2 * targets[group].length;
  }

  /**
   * Runs a group's parts with its parameters at some values. Returns their last row, and then the
   * one before.
   */
  static double[] run(
      Request draw, RunSpecification first, int[] varied, BitSet free, int group, double[] values) {
    PartGroups grouped = groupsOf(draw.loaded, first, varied, free);
    List<Part> all = grouped.parts.all();
    IntFunction<Request> requests =
        draw.loaded.partRequests.get(
            new LoadedModel.Draw(grouped, draw.specification()),
            () -> {
              Setup whole = new Setup(draw);
              return part -> whole.requestFor(all.get(part));
            });
    Map<Integer, Double> plan =
        Request.values(
            Arrays.stream(grouped.groups.get(group).places()).map(place -> varied[place]).toArray(),
            values);
    int width = grouped.targets[group].length;
    double[] rows = new double[2 * width];
    int filled = 0;
    for (int part : grouped.groups.get(group).parts()) {
      Trajectory run =
          new Recorder(new Setup(requests.apply(part).withPlan(all.get(part).own(plan)))).run(1);
      for (int column = 0; column < run.columns(); column++, filled++) {
        rows[filled] = run.last(column);
        rows[width + filled] = run.at(Math.max(0, run.times().length - 2), column);
      }
    }
    return rows;
  }

  /** The whole model's last two rows at one draw, while one group after another is changed. */
  public final class Join {
    private final double[][] rows;

    private final RowMeans means;
    private final int lastRow;

    /** Starts from what {@link #run} gives for each group at the draw's own values. */
    public Join(Setup draw, double[][] present) {

      double[] times = draw.times();
      means = new RowMeans(draw);
      lastRow = times.length - 1;
      rows = new double[][] {draw.values().clone(), draw.values().clone()};
      for (int back = 0; back < 2; back++) {
        double[] v = rows[back];
        v[model.slots().time()] = times[Math.max(0, times.length - 1 - back)];
      }
      IntStream.range(0, present.length).forEach(group -> put(group, present[group]));
      Arrays.stream(rows).forEach(v -> new Switches(model).set(v[model.slots().time()], v));
      compute(order);
    }

    private void put(int group, double[] ending) {
      int width = targets[group].length;
      for (int i = 0; i < 2 * width; i++) {
        rows[i / width][targets[group][i % width]] = ending[i];
      }
    }

    private void compute(int[] slots) {
      for (int slot : slots) {
        for (double[] v : rows) {
          if (slot < model.slots().firstLiteral()) {
            v[slot] = v[inputsOf(slot)[0]];
          } else if (model.slots().is(Slots.INCREASE, slot)) {
            v[slot] = v == rows[0] ? v[inputsOf(slot)[0]] - rows[1][inputsOf(slot)[0]] : Double.NaN;
          } else if (model.slots().is(Slots.ROW_MEAN, slot) && v == rows[0]) {
            means.evaluate(slot, lastRow, v);
          } else {
            model.evaluate(slot, v);
          }
        }
      }
    }

    /** Gives a group other values, with their ending. Tells whether every range still holds. */
    public boolean set(int group, double[] values, double[] ending) {
      put(group, ending);
      int[] places = groups.get(group).places();
      Arrays.stream(rows)
          .forEach(
              v ->
                  IntStream.range(0, places.length).forEach(i -> v[slotOf(places[i])] = values[i]));
      compute(affected[group]);
      double[] v = rows[0];
      return Arrays.stream(bounds[group])
          .mapToObj(model.tables().bounds()::get)
          .allMatch(
              bound ->
                  ModelTables.Bound.holds(
                      v[bound.value()], v[bound.low()], v[bound.high()], bound.slack()));
    }

    public double output(int column) {
      return rows[0][model.tables().outputs().get(column).slot()];
    }
  }
}
