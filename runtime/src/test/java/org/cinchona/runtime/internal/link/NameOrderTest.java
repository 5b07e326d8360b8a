package org.cinchona.runtime.internal.link;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.MemberClasses;
import org.junit.jupiter.api.Test;

class NameOrderTest {
  /** The members a and c are alike, and b is of another class. */
  private static final MemberClasses CLASSES =
      new MemberClasses("place", List.of("a", "b", "c"), new int[] {0, 1, 0});

  private final List<IndexedName> names = new ArrayList<>();
  private final List<Home> homes = new ArrayList<>();

  private void add(Home home, String base, String... members) {
    names.add(new IndexedName(base, List.of(members)));
    homes.add(home);
  }

  private List<String> inOrder(int... members) {
    return NameOrder.of(names, homes::get, CLASSES, members).stream()
        .map(
            each ->
                CLASSES
                    .filledIn(names.get(each.entry()), homes.get(each.entry()), each.at())
                    .toString())
        .toList();
  }

  @Test
  void theIndexKeepsItsPlaceAmongTheSubscriptsWhateverTheClasses() {
    for (int memberClass = 0; memberClass < 2; memberClass++) {
      for (String age : List.of("young", "old")) {
        add(new Home(memberClass, Home.NONE), "x", CLASSES.mark(0, memberClass), age);
      }
    }
    for (String age : List.of("young", "old")) {
      for (int memberClass = 0; memberClass < 2; memberClass++) {
        add(new Home(memberClass, Home.NONE), "y", age, CLASSES.mark(0, memberClass));
      }
    }
    assertThat(inOrder(0, 1, 2))
        .containsExactly(
            "x.a.young",
            "x.a.old",
            "x.b.young",
            "x.b.old",
            "x.c.young",
            "x.c.old",
            "y.young.a",
            "y.young.b",
            "y.young.c",
            "y.old.a",
            "y.old.b",
            "y.old.c");
    assertThat(inOrder(1)).containsExactly("x.b.young", "x.b.old", "y.young.b", "y.old.b");
  }

  @Test
  void pairsComeRowByRow() {
    for (int pair = 0; pair < 4; pair++) {
      add(new Home(pair / 2, pair % 2), "m", CLASSES.mark(0, pair / 2), CLASSES.mark(1, pair % 2));
    }
    assertThat(inOrder(0, 1, 2))
        .containsExactly(
            "m.a.a", "m.a.b", "m.a.c", "m.b.a", "m.b.b", "m.b.c", "m.c.a", "m.c.b", "m.c.c");
  }

  @Test
  void aNationalNameAfterAMembersIsAtNoMember() {
    add(new Home(0, Home.NONE), "alert", CLASSES.mark(0, 0));
    add(Home.NATIONAL, "campaign");
    assertThat(NameOrder.of(names, homes::get, CLASSES, new int[] {0, 2}))
        .containsExactly(
            new NameOrder.Instance(0, 0, -1),
            new NameOrder.Instance(0, 2, -1),
            new NameOrder.Instance(1, -1, -1));
  }
}
