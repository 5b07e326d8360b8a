package org.cinchona.runtime.internal.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.random.RandomStream;

/**
 * Follows some individuals of a population through a run. It has a random stream of its own, so the
 * run is the same with or without it.
 */
public final class Tracker {
  /** Where an individual who has died is. */
  public static final int GONE = -1;

  /** An individual enters a joint state. */
  public record Entry(int individual, double time, int variable) {}

  public final RandomStream draws;

  private final List<ModelTables.Variable> variables;
  private final String population;
  private final int[] places;
  private final int[] followed;
  private final List<Entry> entries = new ArrayList<>();

  /** Picks up to {@code wanted} of those who are there at the start. */
  public Tracker(Network network, String population, int wanted, long seed) {
    this.population = population;
    draws = new RandomStream(seed, 0);
    variables = network.model().tables().variables();
    double[] left =
        IntStream.range(0, variables.size())
            .mapToDouble(
                i -> variables.get(i).population().equals(population) ? network.start()[i] : 0)
            .toArray();
    places = new int[(int) Math.min(wanted, Math.round(Arrays.stream(left).sum()))];
    followed = new int[variables.size()];
    for (int individual = 0; individual < places.length; individual++) {
      int place = pick(left, 0, left.length);
      left[place] = Math.max(0, left[place] - 1);
      places[individual] = GONE;
      move(individual, place, 0);
    }
  }

  /** Returns an index from a range with a chance in step with its weight. */
  public int pick(double[] weights, int from, int to) {
    double rest = draws.uniform() * Arrays.stream(weights, from, to).sum();
    int last = from;
    for (int i = from; i < to && rest >= 0; i++) {
      last = weights[i] > 0 ? i : last;
      rest -= weights[i];
    }
    return last;
  }

  public int size() {
    return places.length;
  }

  public int placeOf(int individual) {
    return places[individual];
  }

  /** Returns every entry; each individual's are in order of time. */
  public List<Entry> entries() {
    return entries;
  }

  /** Returns where some changes take an individual from a joint state. */
  public int targetOf(int source, int[] changes) {
    int target = source;
    for (int i = 0; i < changes.length; i += 2) {
      if (variables.get(changes[i]).population().equals(population)) {
        if (changes[i + 1] > 0) {
          return changes[i];
        }
        target = GONE;
      }
    }
    return target;
  }

  public void move(int individual, int target, double time) {
    if (target != places[individual]) {
      if (places[individual] != GONE) {
        followed[places[individual]]--;
      }
      if (target != GONE) {
        followed[target]++;
      }
      places[individual] = target;
      entries.add(new Entry(individual, time, target));
    }
  }

  /** Takes one event, just before it happens to someone among the {@code count} in its source. */
  public void event(int source, double count, int[] changes, double time) {
    double rank = followed[source] > 0 ? Math.floor(draws.uniform() * count) : count;
    for (int individual = 0; rank < followed[source] && rank >= 0; individual++) {
      if (places[individual] == source && rank-- == 0) {
        move(individual, targetOf(source, changes), time);
      }
    }
  }
}
