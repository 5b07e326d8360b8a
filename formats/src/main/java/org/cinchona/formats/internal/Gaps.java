package org.cinchona.formats.internal;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Counts the times at which members have no value. */
final class Gaps {
  private static final int SHOWN = 5;

  private final List<Period> times;
  private final Function<Period, String> label;
  private final Set<Period> anywhere = new HashSet<>();
  private final Map<String, List<Period>> lacking = new LinkedHashMap<>();

  Gaps(List<Period> times, Function<Period, String> label) {
    this.times = times;
    this.label = label;
  }

  void add(String members, Set<Period> known) {
    anywhere.addAll(known);
    // Members that are measured at instants of their own have no gaps to speak of.
    if (known.size() < times.size()
        && (!times.get(0).isInstant() || 2 * known.size() > times.size())) {
      lacking.put(members, times.stream().filter(time -> !known.contains(time)).toList());
    }
  }

  void describe(Account account) {
    List<String> everywhere =
        times.stream().filter(time -> !anywhere.contains(time)).map(label).toList();
    lacking.replaceAll((members, own) -> own.stream().filter(anywhere::contains).toList());
    lacking.values().removeIf(List::isEmpty);
    if (!everywhere.isEmpty() || lacking.isEmpty()) {
      account.say("gaps", everywhere.isEmpty() ? "none" : Account.some(everywhere));
    }
    lacking.entrySet().stream()
        .limit(SHOWN)
        .forEach(
            own ->
                account.say(
                    "gaps",
                    own.getKey()
                        + ": "
                        + Account.some(own.getValue().stream().map(label).toList())));
    if (lacking.size() > SHOWN) {
      account.say(
          "gaps",
          lacking.values().stream().skip(SHOWN).mapToInt(List::size).sum()
              + " more, in "
              + (lacking.size() - SHOWN)
              + " others");
    }
  }
}
