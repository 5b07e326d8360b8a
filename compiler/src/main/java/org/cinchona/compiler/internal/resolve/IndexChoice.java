package org.cinchona.compiler.internal.resolve;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Item;

/** Picks the set that stays an index: the outermost one, along which nobody ages. */
public final class IndexChoice {
  /** From this size on, a set is worth keeping even if some state is not divided by it. */
  private static final int MANY = 16;

  /** No model has more classes of age, so a larger set is one of places whatever its moves. */
  private static final int MORE_THAN_AGES = 100;

  private final Symbols symbols;
  private final List<Set<String>> divisions = new ArrayList<>();
  private final Set<String> excluded = new HashSet<>();
  private final Set<String> ageing = new HashSet<>();

  private IndexChoice(Symbols symbols) {
    this.symbols = symbols;
    for (Declaration.Population population : symbols.declared(Declaration.Population.class)) {
      divisions.add(setsOf(symbols.strataOf(population)));
      look(symbols.itemsOf(population), symbols.strataOf(population));
    }
    // People age along one set at most. Steps along a later one are from place to place.
    ageing.retainAll(symbols.sets().keySet().stream().filter(ageing::contains).limit(1).toList());
    symbols.declared(Declaration.Variable.class).stream()
        .filter(variable -> !variable.indices().isEmpty())
        .forEach(variable -> divisions.add(setsOf(variable.indices())));
    symbols.declared(Declaration.Series.class).stream()
        .flatMap(series -> Stream.ofNullable(series.over()))
        .forEach(over -> excluded.add(over.set().text()));
  }

  /** Returns its name, or nothing. */
  static String of(Symbols symbols) {
    IndexChoice choice = new IndexChoice(symbols);
    return symbols.sets().keySet().stream()
        .filter(choice::suits)
        .max(
            Comparator.comparing((String set) -> symbols.sizeOf(set) > MORE_THAN_AGES)
                .thenComparing(set -> !choice.ageing.contains(set))
                .thenComparing(set -> isFromTable(symbols, set))
                .thenComparingInt(symbols::sizeOf))
        .orElse("");
  }

  private static Set<String> setsOf(List<Declaration.Index> indices) {
    return indices.stream().map(index -> index.set().text()).collect(Collectors.toSet());
  }

  private void look(List<Item> items, List<Declaration.Index> strata) {
    for (Item item : items) {
      if (item instanceof Item.States axes) {
        excluded.addAll(setsOf(axes.indices()));
      } else if (item instanceof Item.For loop) {
        look(loop.items(), strata);
      } else if (item instanceof Item.Transition transition) {
        transition
            .move()
            .outcome()
            .targets()
            .flatMap(target -> target.subscripts().stream())
            .flatMap(name -> Offset.of(name).stream())
            .forEach(
                offset ->
                    strata.stream()
                        .filter(
                            index ->
                                index.variable() != null
                                    && index.variable().is(offset.base().text()))
                        .forEach(index -> ageing.add(index.set().text())));
      }
    }
  }

  public static boolean isFromTable(Symbols symbols, String set) {
    return symbols.all(Declaration.SetOf.class).stream()
        .anyMatch(declared -> declared.name().is(set) && declared.from() != null);
  }

  private boolean suits(String set) {
    int size = symbols.sizeOf(set);
    return size > 1
        && !excluded.contains(set)
        && divisions.stream().anyMatch(sets -> sets.contains(set))
        && (size > MORE_THAN_AGES || !ageing.contains(set))
        && (size >= MANY
            || isFromTable(symbols, set)
            || divisions.stream().allMatch(sets -> sets.contains(set)));
  }

  /**
   * Tells whether a set is only a short chain of variables, such as the stages of a parasite, which
   * is best written out.
   */
  public static boolean isShortChain(Symbols symbols, String set) {
    return symbols.sizeOf(set) <= MORE_THAN_AGES
        && symbols.declared(Declaration.Population.class).stream()
            .noneMatch(population -> setsOf(symbols.strataOf(population)).contains(set));
  }
}
