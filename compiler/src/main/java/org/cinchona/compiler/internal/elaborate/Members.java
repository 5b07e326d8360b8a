package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Limits;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.compiler.internal.resolve.Binding;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.compiler.internal.resolve.Offset;
import org.cinchona.compiler.internal.resolve.Resolved;
import org.cinchona.compiler.internal.resolve.Symbols;
import org.cinchona.compiler.internal.resolve.TermCount;
import org.cinchona.compiler.internal.resolve.UnknownNames;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.jspecify.annotations.Nullable;

/**
 * Finds the members that subscripts stand for, and counts what is written out against the limits.
 */
final class Members {

  private final Resolved resolved;
  private final Symbols symbols;
  private final Indexing indexing;
  private final Diagnostics diagnostics;
  private final Map<String, List<Member>> inOrder = new HashMap<>();
  private long entries;
  private long calls;

  Members(Resolved resolved, Indexing indexing, Diagnostics diagnostics) {
    this.indexing = indexing;
    this.resolved = resolved;
    this.diagnostics = diagnostics;
    symbols = resolved.symbols();
  }

  /** Returns the member that a name stands for, looking first in the given set. */
  Optional<Member> lookUp(String name, Scope scope, String set) {
    return Optional.ofNullable(scope.bindings().get(name)).or(() -> symbols.member(name, set));
  }

  /** Returns the member that an argument, or a side of a comparison, stands for. */
  Optional<Member> asMember(Expr expr, Scope scope) {
    return expr instanceof Expr.Reference name
            && name.isBare()
            && !scope.arguments().containsKey(name.name().text())
            && !(resolved.bindingOf(name.name()).orElse(null) instanceof Binding.Declared)
        ? lookUp(name.name().text(), scope, "")
        : Optional.empty();
  }

  Optional<Member> member(Name name, Scope scope, String set) {
    Optional<Member> found = lookUp(name.text(), scope, set);
    Offset offset = found.isEmpty() ? Offset.of(name).orElse(null) : null;
    if (offset != null) {
      return member(offset.base(), scope, set).map(base -> after(base, offset.by(), name.span()));
    }
    if (found.isEmpty()) {
      List<String> known = new ArrayList<>(scope.bindings().keySet());
      symbols.sets().values().forEach(members -> known.addAll(members.keySet()));
      UnknownNames.report(
          diagnostics,
          "member",
          name,
          known,
          "name a member of a set, or the variable of a 'for' or a subscript around this");
    }
    return found;
  }

  private Member after(Member base, int places, Span span) {
    Member.Each each = base.each();
    List<Member> members =
        inOrder.computeIfAbsent(
            base.set(), set -> List.copyOf(symbols.sets().getOrDefault(set, Map.of()).values()));
    int place = base.position() + places;
    return each != null
        ? indexing.after(each, places, span)
        : place >= 0 && place < members.size()
            ? members.get(place)
            : new Member("", base.set(), -1, base.declaration(), base.file());
  }

  /** Returns the members that subscripts name, looking first among the sets of some strata. */
  List<Member> among(Strata strata, List<Name> subscripts, Scope scope) {
    List<Member> members = new ArrayList<>();
    for (Name name : subscripts) {
      String set =
          strata.indices().stream()
              .map(index -> index.set().text())
              .filter(
                  own ->
                      symbols.sets().getOrDefault(own, Map.of()).containsKey(name.text())
                          && members.stream().noneMatch(member -> member.set().equals(own)))
              .findFirst()
              .orElse("");
      member(name, scope, set).ifPresent(members::add);
    }
    return members;
  }

  /** Returns the members that subscripts name, or reports why they do not fit the indices. */
  Optional<List<Member>> subscripts(
      Name name, List<Declaration.Index> indices, List<Name> written, Scope scope) {
    if (written.size() < indices.size() && !indices.get(0).implied().isEmpty()) {
      List<Name> whole = withImplied(indices, written, scope);
      if (whole.size() == indices.size()) {
        return subscripts(name, indices, whole, scope);
      }
    }
    if (written.size() != indices.size()) {
      diagnostics.report(
          Code.SUBSCRIPT,
          name.span(),
          "'"
              + name
              + "' takes "
              + (indices.isEmpty() ? "no" : indices.size())
              + " subscript"
              + (indices.size() > 1 ? "s" : "")
              + " but has "
              + written.size(),
          "write "
              + name
              + (indices.isEmpty()
                  ? ""
                  : indices.stream().map(index -> "a member of " + index.set()).toList()));
      return Optional.empty();
    }
    List<Member> members = new ArrayList<>();
    for (int i = 0; i < written.size(); i++) {
      String set = indices.get(i).set().text();
      Optional<Member> member = member(written.get(i), scope, set);
      if (member.isPresent() && member.get().set().equals(set)) {
        members.add(member.get());
      } else if (member.isPresent() && symbols.sets().containsKey(set)) {
        diagnostics.report(
            Code.SUBSCRIPT,
            written.get(i).span(),
            "'"
                + written.get(i)
                + "' is in "
                + member.get().set()
                + ", but '"
                + name
                + "' has a value for each member of "
                + set,
            "name a member of " + set);
      }
    }
    return members.size() == written.size() ? Optional.of(members) : Optional.empty();
  }

  /**
   * Fills in the subscripts of a header from the variables of the same names. One that is written
   * takes the place of its set's. Returns too few where that cannot be done in just one way.
   */
  private List<Name> withImplied(List<Declaration.Index> indices, List<Name> written, Scope scope) {
    List<Declaration.Index> header =
        indices.stream().filter(index -> !index.implied().isEmpty()).toList();
    int leading = written.size() - (indices.size() - header.size());
    if (leading < 0) {
      return List.of();
    }
    List<Name> whole =
        new ArrayList<>(
            header.stream().map(index -> new Name(index.implied(), index.set().span())).toList());
    BitSet given = new BitSet();
    for (Name name : written.subList(0, leading)) {
      int[] places =
          IntStream.range(0, header.size())
              .filter(
                  i ->
                      isOf(
                          header.get(i).set(),
                          member(name, scope, header.get(i).set().text()).orElse(null)))
              .toArray();
      if (places.length != 1 || given.get(places[0])) {
        return List.of();
      }
      given.set(places[0]);
      whole.set(places[0], name);
    }
    for (int i = 0; i < header.size(); i++) {
      if (!given.get(i) && !isOf(header.get(i).set(), scope.bindings().get(whole.get(i).text()))) {
        return List.of();
      }
    }
    whole.addAll(written.subList(leading, written.size()));
    return whole;
  }

  private static boolean isOf(Name set, @Nullable Member member) {
    return member != null && set.is(member.set());
  }

  /** Returns every choice of one member for each index. */
  List<List<Member>> combinations(List<Declaration.Index> indices) {
    List<List<Member>> all = List.of(List.of());
    int free = 0;
    for (Declaration.Index index : indices) {
      if (free > 1 && indexing.isIndex(index.set())) {
        throw new Unlike(index.set().span(), "it is for three members at once");
      }
      if (free == 1 && indexing.isIndex(index.set())) {
        indexing.checkPairs(index.set().span());
      }
      Collection<Member> members = indexing.membersOf(index.set(), free);
      free += indexing.isIndex(index.set()) ? 1 : 0;
      limit((long) all.size() * members.size(), index.set().span());
      all =
          all.stream()
              .flatMap(
                  chosen ->
                      members.stream()
                          .map(
                              member -> Stream.concat(chosen.stream(), Stream.of(member)).toList()))
              .toList();
    }
    return all;
  }

  /**
   * Visits every choice of members for a declaration that has state or a time of its own, and so is
   * never for a pair.
   */
  void forEach(List<Declaration.Index> indices, Name name, Consumer<List<Member>> visitor) {
    if (indices.stream().filter(index -> indexing.isIndex(index.set())).count() > 1) {
      throw new Unlike(name.span(), "it is for each pair of them");
    }
    List<List<Member>> all = combinations(indices);
    spend(all.size(), name.span());
    all.forEach(visitor);
  }

  /** Counts entries that are about to be written out, and refuses a model with too many. */
  void spend(long count, Span span) {
    entries += count;
    limit(entries, span);
  }

  /** Counts a call or a term of a sum. */
  void spendCall(Span span) {
    TermCount.limit((double) ++calls, span, diagnostics);
  }

  private void limit(long count, Span span) {
    if (count > Limits.MAX_ENTRIES) {
      throw diagnostics.fatal(
          Code.TOO_MANY_TRANSITIONS,
          span,
          "written out for each member, the model has more than "
              + Limits.MAX_ENTRIES
              + " values and rules",
          "use smaller sets, or fewer of them at once");
    }
  }
}
