package org.cinchona.runtime.internal.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.TransitionTable;

/**
 * The live discrete transitions, arranged for drawing. A jump is the transitions with one source
 * and one effect. An exit group is the jumps out of one state, which compete, or else one jump
 * whose rate is a total.
 *
 * <p>Totals come first, then the states in {@link SweepOrder}; an exit group's likeliest jump comes
 * first. The order changes only the speed, so a rough prediction from the starting rates decides
 * it.
 *
 * @param source each exit group's variable, or -1 for a total
 * @param firstJump where each exit group's jumps start, and where the last ends
 * @param firstTransition where each jump's rows start in the four arrays after it
 * @param changes for each jump, pairs of an active variable and its net change
 * @param arrivals for each jump out of a state, pairs of an active variable and how many enter it
 * @param tallies for each jump, pairs of a tally and its change
 * @param flow the prediction of each exit group's firings
 */
public record JumpTable(
    int totals,
    int[] source,
    int[] firstJump,
    int[] firstTransition,
    int[] jumpOf,
    int[] transition,
    int[] channel,
    double[] coefficient,
    int[][] changes,
    int[][] arrivals,
    int[][] tallies,
    int[][] needs,
    double[] flow) {

  /** A jump, with its rate at the start: for each individual, or in total. */
  record Jump(int source, int[] transitions, int[] arrivals, double hazard) {}

  /** Arranges a network's transitions for a run of the given length. */
  public static JumpTable of(Network network, double span) {
    LinkedModel model = network.model();
    List<Jump> jumps = jumps(network, span);
    SweepOrder order = new SweepOrder(jumps, network.start(), model.slots().active(), span / 10);
    List<Jump> sorted = new ArrayList<>(jumps);
    sorted.sort(
        Comparator.comparingInt((Jump jump) -> jump.source() < 0 ? -1 : order.rank(jump.source()))
            .thenComparingDouble(jump -> -jump.hazard()));
    int[] firstJump =
        IntStream.rangeClosed(0, sorted.size())
            .filter(
                j ->
                    j == 0
                        || j == sorted.size()
                        || sorted.get(j).source() < 0
                        || sorted.get(j).source() != sorted.get(j - 1).source())
            .toArray();
    int[] source =
        IntStream.range(0, firstJump.length - 1)
            .map(k -> sorted.get(firstJump[k]).source())
            .toArray();
    int[] firstTransition = new int[sorted.size() + 1];
    Arrays.setAll(
        firstTransition,
        j -> j == 0 ? 0 : firstTransition[j - 1] + sorted.get(j - 1).transitions().length);
    int[] transitions =
        sorted.stream().flatMapToInt(jump -> Arrays.stream(jump.transitions())).toArray();
    int active = model.slots().active();
    return new JumpTable(
        (int) Arrays.stream(source).filter(variable -> variable < 0).count(),
        source,
        firstJump,
        firstTransition,
        IntStream.range(0, sorted.size())
            .flatMap(j -> Arrays.stream(sorted.get(j).transitions()).map(transition -> j))
            .toArray(),
        transitions,
        Arrays.stream(transitions)
            .map(transition -> model.stoichiometry().channelOf()[transition])
            .toArray(),
        Arrays.stream(transitions).mapToDouble(network::coefficient).toArray(),
        sorted.stream()
            .map(jump -> pairs(model.transitions().changesOf(jump.transitions()[0]), 0, active))
            .toArray(int[][]::new),
        sorted.stream().map(Jump::arrivals).toArray(int[][]::new),
        sorted.stream()
            .map(
                jump ->
                    pairs(
                        model.transitions().changesOf(jump.transitions()[0]),
                        active,
                        Integer.MAX_VALUE))
            .toArray(int[][]::new),
        sorted.stream()
            .map(jump -> model.transitions().needsOf(jump.transitions()[0]))
            .toArray(int[][]::new),
        IntStream.range(0, source.length)
            .mapToDouble(
                k -> source[k] < 0 ? sorted.get(firstJump[k]).hazard() : order.outflow(source[k]))
            .toArray());
  }

  private static List<Jump> jumps(Network network, double span) {
    TransitionTable transitions = network.model().transitions();
    double[] v = network.start().clone();
    new Switches(network, span).set(0, v);
    network.evaluateRates(v);
    Map<Long, List<Integer>> merged = new LinkedHashMap<>();
    for (int transition : network.live()) {
      if (network.isDiscrete(transition)) {
        merged
            .computeIfAbsent(
                (long) transitions.source()[transition] * transitions.changes().length
                    + transitions.effect()[transition],
                key -> new ArrayList<>())
            .add(transition);
      }
    }
    IntToDoubleFunction hazard =
        transition ->
            network.coefficient(transition) * Functions.usable(v[transitions.driver()[transition]]);
    List<Jump> jumps = new ArrayList<>();
    for (List<Integer> group : merged.values()) {
      int[] members = new int[group.size()];
      double sum = 0;
      for (int i = 0; i < members.length; i++) {
        members[i] = group.get(i);
        sum += hazard.applyAsDouble(members[i]);
      }
      int source = transitions.source()[members[0]];
      jumps.add(
          new Jump(
              source,
              members,
              arrivals(
                  source,
                  pairs(transitions.changesOf(members[0]), 0, network.model().slots().active())),
              sum));
    }
    return jumps;
  }

  /** An individual who fires and stays where it was arrives there anew. */
  private static int[] arrivals(int source, int[] changes) {
    int[] arrivals = new int[changes.length + 2];
    int size = 0;
    boolean stays = source >= 0;
    for (int i = 0; i < changes.length; i += 2) {
      stays &= changes[i] != source;
      if (changes[i + 1] > 0) {
        arrivals[size++] = changes[i];
        arrivals[size++] = changes[i + 1];
      }
    }
    if (stays) {
      arrivals[size++] = source;
      arrivals[size++] = 1;
    }
    return Arrays.copyOf(arrivals, size);
  }

  private static int[] pairs(int[] all, int from, int to) {
    int[] kept = new int[all.length];
    int size = 0;
    for (int i = 0; i < all.length; i += 2) {
      if (all[i] >= from && all[i] < to) {
        kept[size++] = all[i];
        kept[size++] = all[i + 1];
      }
    }
    return Arrays.copyOf(kept, size);
  }

  public int size() {
    return source.length;
  }

  public int jumpCount() {
    return changes.length;
  }

  /** Returns a jump's rate or its expected firings, from those of the channels at an offset. */
  public double amount(int jump, double[] channels, int offset) {
    double sum = 0;
    for (int row = firstTransition[jump]; row < firstTransition[jump + 1]; row++) {
      sum += coefficient[row] * channels[offset + channel[row]];
    }
    return sum;
  }

  /** Writes every jump's {@link #amount}, in one flat loop. */
  public void amounts(double[] channels, int offset, double[] out) {
    Arrays.fill(out, 0);
    for (int row = 0; row < transition.length; row++) {
      out[jumpOf[row]] += coefficient[row] * channels[offset + channel[row]];
    }
  }

  /** Returns the exit group of each active variable, or -1 where nothing leaves it. */
  public int[] byVariable(int active) {
    int[] jumpTable = new int[active];
    Arrays.fill(jumpTable, -1);
    for (int exitGroup = totals; exitGroup < size(); exitGroup++) {
      jumpTable[source[exitGroup]] = exitGroup;
    }
    return jumpTable;
  }
}
