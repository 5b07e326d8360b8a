package org.cinchona.runtime.internal.step;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.random.RandomStream;
import org.jspecify.annotations.Nullable;

/** Works out how many individuals take each of some links at once, and then moves them. */
public final class SimultaneousMoves {
  /** A source that holds less than this holds only rounding errors. */
  private static final double EMPTY = 1e-9;

  private final LinkedModel model;
  private final EventTables.Links links;
  final EventTables.Group[] groups;
  final int[] firstLink;
  final int[] weights;
  final int[] junctions;

  /** For each group and each variable that it draws on, the entries of earlier links that count. */
  final int[][][] earlier;

  final int[] entryLink;
  final int[] entryVariable;
  final double[] entryChange;
  private final double[] amounts;
  private final double[] net;

  /** Those in each variable whom an earlier transition of the event has moved, and who stay. */
  final double[] settled;

  /** What totals have left of their roundings. It makes the parts of one total add up. */
  private double carry;

  public SimultaneousMoves(LinkedModel model, EventTables.Links links) {
    this.model = model;
    this.links = links;
    groups = links.groups().toArray(EventTables.Group[]::new);
    weights = Arrays.stream(groups).flatMapToInt(group -> Arrays.stream(group.weights())).toArray();
    junctions =
        Arrays.stream(groups)
            .filter(SimultaneousMoves::isJunction)
            .mapToInt(EventTables.Group::source)
            .toArray();
    int[][] changes =
        Arrays.stream(groups)
            .flatMap(group -> Arrays.stream(group.changes()))
            .toArray(int[][]::new);
    entryLink =
        IntStream.range(0, changes.length)
            .flatMap(link -> Arrays.stream(Buckets.firsts(changes[link])).map(variable -> link))
            .toArray();
    int[] pairs = Arrays.stream(changes).flatMapToInt(Arrays::stream).toArray();
    entryVariable = Buckets.firsts(pairs);
    entryChange = IntStream.range(0, entryLink.length).mapToDouble(i -> pairs[2 * i + 1]).toArray();
    amounts = new double[weights.length];
    net = new double[model.slots().variables()];
    settled = new double[net.length];
    int[][] entries =
        Buckets.of(
            net.length,
            IntStream.range(0, entryLink.length).toArray(),
            entry -> entryVariable[entry]);
    firstLink = new int[groups.length + 1];
    earlier = new int[groups.length][][];
    for (int i = 0; i < groups.length; i++) {
      int first = firstLink[i];
      boolean junction = isJunction(groups[i]);
      firstLink[i + 1] = first + groups[i].weights().length;
      earlier[i] =
          Arrays.stream(Buckets.firsts(groups[i].needs()))
              .mapToObj(
                  variable ->
                      Arrays.stream(entries[variable])
                          .filter(
                              entry ->
                                  entryLink[entry] < first && (junction || entryChange[entry] < 0))
                          .toArray())
              .toArray(int[][]::new);
    }
  }

  static boolean isJunction(EventTables.Group group) {
    return group.sharing() == EventTables.Sharing.JUNCTION;
  }

  /** Returns the net change of a variable in the last plan. */
  double net(int variable) {
    return net[variable];
  }

  /** Plans over a length of time, from current weights. Without a stream, it takes the means. */
  public void plan(double[] v, double length, @Nullable RandomStream draws) {
    carry = -1;
    for (int i = 0; i < groups.length; i++) {
      EventTables.Group group = groups[i];
      int first = firstLink[i];
      int end = firstLink[i + 1];
      double present =
          group.sharing() == EventTables.Sharing.EACH
              ? v[group.source()] - settled[group.source()]
              : available(i, v);
      double sum = 0;
      for (int link = first; link < end; link++) {
        double weight = v[weights[link]];
        amounts[link] = weight;
        sum += weight >= 0 ? weight : Double.NaN;
      }
      if (!(sum < Double.POSITIVE_INFINITY) || (isJunction(group) && sum == 0)) {
        sum = mend(i, present, v);
      }
      boolean moves = present > 0 && sum > 0;
      if (moves && draws != null && !group.continuous()) {
        draw(i, present, sum, length, v, draws);
      } else {
        double scale =
            !moves
                ? 0
                : group.sharing() == EventTables.Sharing.TOTAL
                    ? Math.min(present / sum, length * (group.source() < 0 ? 1 : v[group.source()]))
                    : isJunction(group) || sum * length > 1 ? present / sum : present * length;
        for (int link = first; link < end; link++) {
          amounts[link] *= scale;
        }
      }
    }
    Arrays.fill(net, 0);
    for (int entry = 0; entry < entryLink.length; entry++) {
      net[entryVariable[entry]] += entryChange[entry] * amounts[entryLink[entry]];
    }
  }

  /**
   * Returns the most firings that a junction's arrivals, or what earlier links have left, allow.
   */
  double available(int group, double[] v) {
    double most = Double.POSITIVE_INFINITY;
    for (int i = 0; i < earlier[group].length; i++) {
      double left = left(group, i, v);
      most = left < most ? left : most;
    }
    return most;
  }

  /** Returns the firings that one of a group's needs allows. */
  double left(int group, int need, double[] v) {
    int[] needs = groups[group].needs();
    double left = v[needs[2 * need]] - settled[needs[2 * need]];
    for (int entry : earlier[group][need]) {
      left += entryChange[entry] * amounts[entryLink[entry]];
    }
    return needs[2 * need + 1] == 1 ? left : left / needs[2 * need + 1];
  }

  /** Shares out whole individuals, by one multinomial draw. */
  private void draw(
      int number, double present, double sum, double length, double[] v, RandomStream draws) {
    EventTables.Group group = groups[number];
    double left = present;
    if (group.sharing() == EventTables.Sharing.EACH) {
      left = draws.binomial(present, sum * length);
    } else if (group.sharing() == EventTables.Sharing.TOTAL) {
      carry = carry < 0 || group.source() < 0 ? draws.uniform() : carry;
      carry += sum * length * (group.source() < 0 ? 1 : v[group.source()]);
      left = Math.min(Math.floor(present), Math.floor(carry));
      carry -= Math.floor(carry);
    }
    int last = firstLink[number + 1] - 1;
    while (amounts[last] == 0) {
      last--;
    }
    double rest = sum;
    for (int link = firstLink[number]; link <= last; link++) {
      double weight = amounts[link];
      amounts[link] =
          link == last
              ? left
              : weight == 0 ? 0 : draws.binomial(left, weight / Math.max(rest, weight));
      left -= amounts[link];
      rest -= weight;
    }
  }

  /** Drops rounding errors and the faults that nobody is subject to, and stops on any other. */
  private double mend(int number, double present, double[] v) {
    EventTables.Group group = groups[number];
    double sum = 0;
    for (int link = firstLink[number]; link < firstLink[number + 1]; link++) {
      double weight = amounts[link];
      if (present > EMPTY && !(weight > -1e-12 && weight < Double.POSITIVE_INFINITY)) {
        throw fault(
            group, link - firstLink[number], "has the rate or share " + Numbers.brief(weight), v);
      }
      amounts[link] = Functions.usable(weight);
      sum += amounts[link];
    }
    if (sum == 0 && present > EMPTY && isJunction(group)) {
      throw fault(group, 0, "and every other way out of its junction have the share 0", v);
    }
    return sum;
  }

  private RunFault fault(EventTables.Group group, int link, String cause, double[] v) {
    ModelTables.Declaration origin = links.origins().get(group.origins()[link]);
    return origin
        .site()
        .fault(
            Code.BAD_RATE,
            "'"
                + origin.name()
                + "' "
                + cause
                + " at time "
                + Numbers.brief(model.axis().shown(v[model.slots().time()])),
            "rates and shares must be finite and not negative, and probabilities within [0, 1];"
                + " check the values that it reads");
  }

  /**
   * Makes an event's transition. It leaves alone those who have {@code arrived}, and adds to them.
   */
  public void moveOnce(double[] v, double[] arrived, @Nullable RandomStream draws) {
    System.arraycopy(arrived, 0, settled, 0, settled.length);
    plan(v, 1, draws);
    apply(v);
    for (int entry = 0; entry < entryLink.length; entry++) {
      arrived[entryVariable[entry]] += Math.max(0, entryChange[entry]) * amounts[entryLink[entry]];
    }
  }

  /** Carries out the last plan. */
  public void apply(double[] v) {
    for (int variable = 0; variable < net.length; variable++) {
      double amount = v[variable] + net[variable];
      v[variable] = amount >= 0 ? amount : model.floor(variable, amount);
    }
    for (int junction : junctions) {
      v[junction] = 0;
    }
  }
}
