package org.cinchona.formats.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NotationTest {
  private static double[] read(String first, String second, String... options) {
    return Tables.ask(
            Query.Kind.VALUES,
            Tables.PLACES,
            Tables.csv("home_district\tnets|Kep\t" + first + "|Koh Kong\t" + second),
            options)
        .values();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "1,234.5; 2,500; 1234.5; 2500",
        "1.234,5; 2.500; 1234.5; 2500",
        "0,25; 1,500; 0.25; 1.5",
        "1 234; 7; 1234; 7",
        "1e-3; 2E2; 0.001; 200",
        "12%; 0.5%; 0.12; 0.005"
      })
  void aColumnIsTheEvidenceForEachOfItsCells(
      String first, String second, double one, double other) {
    assertThat(read(first, second)).containsExactly(new double[] {one, other}, within(1e-15));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {"12 nets; 3", "1,2,3; 4", "<5; 7"})
  void whatIsNoNumberOrHasTwoNotationsIsRefusedAtItsCell(String first, String second) {
    assertThatThrownBy(() -> read(first, second))
        .isInstanceOf(TableException.class)
        .hasMessageContainingAll("t.csv", "column 2", "help:");
  }

  @ParameterizedTest
  @CsvSource({"jan, 1", "fevrier, 2", "sept, 9", "dezembro, 12", "agosto, 8", "market, 0", "ju, 0"})
  void aMonthHasSeveralNames(String word, int month) {
    assertThat(MonthNames.number(word)).isEqualTo(month);
  }

  @ParameterizedTest
  @CsvSource({"KOH KONG, 0", "koh-kong, 0", "Kratie, 1", "1-4, 2", "14, 3", "Koh, -1"})
  void aNameIsFoundHoweverItIsSpelt(String cell, int place) {
    assertThat(new NameIndex(List.of("Koh_Kong", "Kratié", "1_4", "14")).find(cell))
        .isEqualTo(place);
  }

  @ParameterizedTest
  @CsvSource({
    "Total, true",
    "North total, true",
    "All ages, true",
    "Allada, false",
    "Totness, false"
  })
  void aPlaceIsNotTakenForATotal(String label, boolean total) {
    assertThat(Totals.mayBe(label)).isEqualTo(total);
  }
}
