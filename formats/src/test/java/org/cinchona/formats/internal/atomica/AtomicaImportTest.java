package org.cinchona.formats.internal.atomica;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.cinchona.formats.internal.TableException;
import org.cinchona.formats.internal.Translation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AtomicaImportTest {
  private static Translation translate(String good, String bad) {
    return AtomicaImport.translate(
        new AtomicaImport.Input("f.xlsx", Books.of(WaterTanks.FRAMEWORK.replace(good, bad))),
        new AtomicaImport.Input("d.xlsx", Books.of(WaterTanks.DATABOOK.replace(good, bad))),
        new AtomicaImport.Period(2000, 2010, "1/4"),
        null);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          A|Number||1040; A|Number||=1000+40; 'Values'', cell D2'; no saved value
          A|Number||1040; A|Number||lots; 'Values'', cell D2'; not a number
          A|Number||1040; A|Number||30; 'Values'', cell A6'; 'tank'' would be -10'
          A|Number||1040; B|Number||1040; 'Values'', cell A2'; no population
          A|Number||1040; A|Number; 'Values'', cell A2'; has no value
          (per quarter)|10; (per day)|10; 'Values'', cell B10'; the units are
          Size|Units; Sise|Units; 'Values'', cell A13'; no quantity named
          Probability (per year); Litres; 'Transfers'', cell D6'; cannot have the units
          3*one; 3*One; 'Parameters'', cell H6'; letter case
          3*one; 3*three; 'Parameters'', cell H6'; cycle: three -> three
          3*one; 3*(one; 'Parameters'', cell H6'; ends too soon
          3*one; tan(one); 'Parameters'', cell H6'; no function
          3*one; wet; 'Parameters'', cell H6'; population type sky
          3*one; leaked; 'Parameters'', cell H6'; reads a flow
          Leak|rate; Leak|proportion; 'Parameters'', cell C3'; cannot drive
          Is derivative; Timed; 'Parameters'', cell I8'; must be a duration
          three|one; >|>; 'Transitions'', cell E4'; only one
          J2|||||one; J2||one|||one; 'Compartments'', cell A4'; cycle of junctions
          left, right|water; left, ponds|water; 'Characteristics'', cell C3'; cycle
          """)
  void aFaultNamesItsSheetAndCell(String good, String bad, String place, String cause) {
    assertThatThrownBy(() -> translate(good, bad))
        .isInstanceOf(TableException.class)
        .hasMessageContainingAll(place, cause, "help:");
  }

  @Test
  void aValueGoesToATableAndNotIntoTheModel() {
    Map<String, String> before = translate("1040", "1040").files();
    Map<String, String> after = translate("1040", "1050").files();
    assertThat(after.keySet().stream().filter(file -> !after.get(file).equals(before.get(file))))
        .containsExactly("town-constants.csv");
  }

  @ParameterizedTest
  @CsvSource({"Code Name, ' CODE NAME '", "Units, units", "== Param, == PARAM", "|y, |Y"})
  void theCaseOfAHeaderChangesNothing(String clean, String untidy) {
    assertThat(translate(clean, untidy).files()).isEqualTo(translate(clean, clean).files());
  }
}
