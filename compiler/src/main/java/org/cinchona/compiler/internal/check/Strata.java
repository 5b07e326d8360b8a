package org.cinchona.compiler.internal.check;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Name;

/** The strata of one population: every combination of the members of some sets. */
record Strata(
    List<Declaration.Index> indices,
    List<List<Symbols.Member>> all,
    Map<List<String>, BitSet> byMember) {
  static Strata of(List<Declaration.Index> indices, Symbols symbols) {
    Strata strata = new Strata(indices, symbols.combinations(indices), new HashMap<>());
    for (int i = 0; i < strata.all.size(); i++) {
      for (Symbols.Member member : strata.all.get(i)) {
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
  BitSet having(Collection<Symbols.Member> members) {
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
  static List<Symbols.Member> orElse(List<Symbols.Member> members, List<Symbols.Member> defaults) {
    return Stream.concat(
            members.stream(),
            defaults.stream()
                .filter(
                    other ->
                        members.stream().noneMatch(member -> member.set().equals(other.set()))))
        .toList();
  }

  /** Returns the members that subscripts name, looking first among these sets. */
  List<Symbols.Member> resolve(List<Name> subscripts, Scope scope, Symbols symbols) {
    List<Symbols.Member> members = new ArrayList<>();
    for (Name name : subscripts) {
      String set =
          indices.stream()
              .map(index -> index.set().text())
              .filter(
                  own ->
                      symbols.sets.getOrDefault(own, Map.of()).containsKey(name.text())
                          && members.stream().noneMatch(member -> member.set().equals(own)))
              .findFirst()
              .orElse("");
      symbols.member(name, scope, set).ifPresent(members::add);
    }
    return members;
  }

  List<String> labels() {
    return all.stream()
        .map(members -> members.isEmpty() ? "" : Symbols.names(members).toString())
        .toList();
  }
}
