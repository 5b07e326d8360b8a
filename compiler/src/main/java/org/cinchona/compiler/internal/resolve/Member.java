package org.cinchona.compiler.internal.resolve;

import java.util.List;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Name;
import org.cinchona.runtime.internal.model.IndexedName;

/** A member of a set, and the file that declares it. */
public record Member(
    String name, String set, int position, Declaration.Member declaration, ModelFile file) {
  /** Tells whether an offset has led past an end of the set. */
  public boolean isOutside() {
    return position < 0;
  }

  /** Returns the labels of some members, or their names where they have none. */
  public static List<String> labels(List<Member> members) {
    return members.stream()
        .map(
            member ->
                member.declaration().label().isEmpty()
                    ? member.name()
                    : member.declaration().label())
        .toList();
  }

  public static List<String> names(List<Member> members) {
    return members.stream().map(Member::name).toList();
  }

  /** Returns a name with its subscripts, such as {@code p[pv]}. */
  public static String subscripted(Name name, List<Member> members) {
    return members.isEmpty() ? name.text() : name + names(members).toString();
  }

  public static IndexedName indexed(Name name, List<Member> members) {
    return new IndexedName(name.text(), names(members));
  }
}
