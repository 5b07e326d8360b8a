package org.cinchona.compiler.internal.resolve;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;

/**
 * Every declaration of a model and its imports, by name.
 *
 * @param files each after those that it imports
 * @param values parameters, consts, formulas, variables, schedules, series, populations and
 *     compartments
 * @param randoms each is also among the values, as the parameter that pins it
 * @param replaced for each formula of an {@code override let}, the one that it replaces
 * @param silent the identities of the files whose outputs are no columns
 */
public record Symbols(
    List<ModelFile> files,
    Map<String, Map<String, Member>> sets,
    Map<String, Declaration.Named> values,
    Map<String, Declaration.Function> functions,
    Map<String, Declaration.NamedSplit> splits,
    Map<String, Declaration.Formula> outputs,
    Map<String, Declaration.Accrual> accruals,
    Map<String, Declaration.Reaction> reactions,
    Map<String, Declaration.Equation> equations,
    Map<String, Declaration.Event> events,
    Map<String, Declaration.Observation> observations,
    Map<String, Declaration.Drawn> randoms,
    Map<String, Declaration.Interaction> interactions,
    Map<String, Declaration.Scenario> scenarios,
    Map<Declaration.Formula, Declaration.Formula> replaced,
    Set<String> silent) {
  public ModelFile outermost() {
    return files.get(files.size() - 1);
  }

  /** Returns the declarations of one kind, imports first. */
  public <T extends Declaration> List<T> all(Class<T> kind) {
    return files.stream().flatMap(file -> file.all(kind).stream()).toList();
  }

  /** Returns the entries of {@link #values} of one kind. */
  public <T extends Declaration> List<T> declared(Class<T> kind) {
    return values.values().stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  /** Returns a setting of {@code simulate}, from the outermost file that gives it. */
  public Optional<Expr> setting(String name) {
    return all(Declaration.Simulate.class).stream()
        .flatMap(block -> DataFiles.option(block.items(), name).stream())
        .reduce((inner, outer) -> outer);
  }

  public int sizeOf(String set) {
    return sets.getOrDefault(set, Map.of()).size();
  }

  public Collection<Member> membersOf(Name set) {
    return sets.getOrDefault(set.text(), Map.of()).values();
  }

  /** Tells whether a declaration with these subscripts stands for anything. */
  public boolean haveMembers(List<Declaration.Index> indices) {
    return indices.stream().allMatch(index -> sizeOf(index.set().text()) > 0);
  }

  /** Returns the member with a name, looking first in the given set. */
  public Optional<Member> member(String name, String set) {
    return Optional.ofNullable(sets.getOrDefault(set, Map.of()).get(name))
        .or(
            () ->
                sets.values().stream()
                    .map(members -> members.get(name))
                    .filter(Objects::nonNull)
                    .findFirst());
  }

  private Stream<Declaration.Extension> extensionsOf(Declaration.Population population) {
    return all(Declaration.Extension.class).stream()
        .filter(more -> more.population().is(population.name().text()));
  }

  /** Returns a population's items, with those that extend it. */
  public List<Item> itemsOf(Declaration.Population population) {
    return Stream.concat(
            population.items().stream(),
            extensionsOf(population).flatMap(more -> more.items().stream()))
        .toList();
  }

  /** Returns the sets of a population's strata, with those that extensions add. */
  public List<Declaration.Index> strataOf(Declaration.Population population) {
    return Stream.concat(
            population.strata().stream(),
            extensionsOf(population).flatMap(more -> more.strata().stream()))
        .toList();
  }

  /** Returns the names of a population's states, where each is first listed. */
  public Map<String, Name> statesOf(Declaration.Population population) {
    Map<String, Name> states = new LinkedHashMap<>();
    for (Item item : itemsOf(population)) {
      if (item instanceof Item.States list) {
        list.states().forEach(state -> states.putIfAbsent(state.name().text(), state.name()));
      }
    }
    return states;
  }

  /** Returns the names of a population's transitions. */
  public Map<String, Name> transitionsOf(Declaration.Population population) {
    Map<String, Name> names = new LinkedHashMap<>();
    addTransitions(itemsOf(population), names);
    return names;
  }

  private static void addTransitions(List<Item> items, Map<String, Name> names) {
    for (Item item : items) {
      if (item instanceof Item.Transition transition) {
        names.putIfAbsent(transition.name().text(), transition.name());
      } else if (item instanceof Item.Together block) {
        names.putIfAbsent(block.name().text(), block.name());
      } else if (item instanceof Item.For loop) {
        addTransitions(loop.items(), names);
      }
    }
  }

  /**
   * Tells whether a value in {@code initial} is the word {@code rest}, and no value of that name.
   */
  public boolean isRest(Expr value, boolean amongShares) {
    return value instanceof Expr.Reference word
        && word.isBare()
        && word.name().is("rest")
        && (amongShares || !values.containsKey("rest"));
  }

  /**
   * Returns the items of members' blocks, overrides and scenarios, which give parameters their
   * values.
   */
  public List<Item> assignments() {
    return Stream.of(
            sets.values().stream()
                .flatMap(set -> set.values().stream())
                .map(member -> member.declaration().items()),
            all(Declaration.Overrides.class).stream().map(Declaration.Overrides::items),
            scenarios.values().stream().map(Declaration.Scenario::items))
        .flatMap(blocks -> blocks)
        .flatMap(List::stream)
        .toList();
  }

  /** Returns those of a target's subscripts that are sets, and not single members. */
  public List<Declaration.Index> setsOf(Declaration.Calibration target) {
    return target.indices().stream()
        .filter(
            index ->
                index.variable() != null
                    || sets.containsKey(index.set().text())
                    || member(index.set().text(), "").isEmpty())
        .toList();
  }
}
