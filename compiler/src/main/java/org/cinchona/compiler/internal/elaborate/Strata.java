package org.cinchona.compiler.internal.elaborate;

import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.grammar.internal.Declaration;

/** The strata of one population: every combination of the members of some sets. */
record Strata(
    List<Declaration.Index> indices, List<List<Member>> all, Map<List<String>, BitSet> byMember) {
  static Strata of(List<Declaration.Index> indices, List<List<Member>> all) {
    Strata strata = new Strata(indices, all, new HashMap<>());
    for (int i = 0; i < strata.all.size(); i++) {
      for (Member member : strata.all.get(i)) {
        strata
            .byMember
            .computeIfAbsent(List.of(member.set(), member.name()), key -> new BitSet())
            .set(i);
      }
    }
    return strata;
  }

  boolean hasSet(String set) {
    return indices.stream().anyMatch(index -> index.set().is(set));
  }

  /** Returns the strata that have all of some members. One past the end of its set has none. */
  BitSet having(Collection<Member> members) {
    BitSet found = new BitSet();
    found.set(0, all.size());
    members.stream()
        .filter(member -> hasSet(member.set()))
        .forEach(
            member ->
                found.and(
                    byMember.getOrDefault(List.of(member.set(), member.name()), new BitSet())));
    return found;
  }

  /** Returns some members, with the defaults for the sets that they leave out. */
  static List<Member> orElse(List<Member> members, List<Member> defaults) {
    return Stream.concat(
            members.stream(),
            defaults.stream()
                .filter(
                    other ->
                        members.stream().noneMatch(member -> member.set().equals(other.set()))))
        .toList();
  }

  List<String> labels() {
    return all.stream()
        .map(members -> members.isEmpty() ? "" : Member.names(members).toString())
        .toList();
  }
}
