package org.cinchona.formats.internal;

import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.cinchona.runtime.internal.time.Period;

/** Counts the times at which members have no value. */
final class Gaps {
  private static final int SHOWN = 5;

  private final List<Period> times;
  private final Function<Period, String> label;
  private final BitSet anywhere = new BitSet();
  private final Map<String, BitSet> lacking = new LinkedHashMap<>();

  Gaps(List<Period> times, Function<Period, String> label) {
    this.times = times;
    this.label = label;
  }

  /** Takes the places among the times at which some members have a value. */
  void add(String members, BitSet known) {
    anywhere.or(known);
    // Members that are measured at instants of their own have no gaps to speak of.
    if (known.cardinality() < times.size()
        && (!times.get(0).isInstant() || 2 * known.cardinality() > times.size())) {
      known.flip(0, times.size());
      lacking.put(members, known);
    }
  }

  private String some(BitSet places) {
    return Account.some(places.stream().mapToObj(times::get).map(label), places.cardinality());
  }

  void describe(Account account) {
    lacking.values().forEach(own -> own.and(anywhere));
    lacking.values().removeIf(BitSet::isEmpty);
    BitSet nowhere = (BitSet) anywhere.clone();
    nowhere.flip(0, times.size());
    if (!nowhere.isEmpty() || lacking.isEmpty()) {
      account.say("gaps", nowhere.isEmpty() ? "none" : some(nowhere));
    }
    lacking.entrySet().stream()
        .limit(SHOWN)
        .forEach(own -> account.say("gaps", own.getKey() + ": " + some(own.getValue())));
    if (lacking.size() > SHOWN) {
      account.say(
          "gaps",
          lacking.values().stream().skip(SHOWN).mapToInt(BitSet::cardinality).sum()
              + " more, in "
              + (lacking.size() - SHOWN)
              + " others");
    }
  }
}
