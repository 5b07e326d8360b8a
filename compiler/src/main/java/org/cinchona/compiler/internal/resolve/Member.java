package org.cinchona.compiler.internal.resolve;

import java.util.List;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Name;
import org.cinchona.runtime.internal.model.IndexedName;
import org.jspecify.annotations.Nullable;

/**
 * A member of a set, and the file that declares it.
 *
 * @param each where it stands for each member of a class of the index, which that is
 */
public record Member(
    String name,
    String set,
    int position,
    Declaration.Member declaration,
    ModelFile file,
    @Nullable Each each) {
  /** The members of a class that a free index runs over, or those some places further on. */
  public record Each(int index, int memberClass, int offset) {}

  public Member(
      String name, String set, int position, Declaration.Member declaration, ModelFile file) {
    this(name, set, position, declaration, file, null);
  }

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
