package org.cinchona.formats.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QueryTest {
  private static final Map<String, List<String>> PLACES =
      Map.of("home_district", List.of("Kep", "Koh_Kong"));

  private static Query.Answer ask(
      Query.Kind kind, Map<String, List<String>> sets, String text, Map<String, String> options) {
    return new Query(kind, "nets", sets, options)
        .ask("t.csv", new byte[0], () -> text.replace('|', '\n'));
  }

  private static double[] values(String text) {
    return ask(Query.Kind.VALUES, PLACES, text, Map.of()).values();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "home_district,nets|Kep,1234.5|Koh Kong,0.25",
        "Nets by district,|,| Home District , NETS|KOH KONG,25%||kep,\"1,234.5\"",
        "home_district;nets|Kep;1.234,5|Koh Kong;0,25",
        "sep=;|home_district;nets|Kep;1 234,5|Koh Kong;25 %",
        "home_district\tvalue|Kep\t1'234.5|Koh Kong\t2.5e-1",
        "Koh Kong,Kep|.25,1234.5"
      })
  void aTableReadsTheSameHoweverItWasSaved(String text) {
    assertThat(values(text)).containsExactly(1234.5, 0.25);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      value = {
        "home_district,nets|Kep,1~no value for home_district Koh_Kong",
        "home_district,nets|Kep,1|Kep,2~row 3, column 2: home_district Kep already has a value in"
            + " row 2",
        "home_district,nets|Kep,many|Koh Kong,1~row 2, column 2: 'many' is not a number",
        "home_district,nets|Kepp,1~row 2, column 1: 'Kepp' is no member",
        "home_district;nets|Kep;1.234|Koh Kong;1~decimal = comma",
        "home_district,nets|Kep,1,5~more cells than the header",
        "home_district,sprays|Kep,1~no column is headed 'nets'"
      })
  void aFaultNamesItsPlace(String text, String words) {
    assertThatThrownBy(() -> values(text))
        .hasMessageContaining("t.csv")
        .hasMessageContaining(words);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "date,nets|2020-04-03,1|2020-04-25,2",
        "Date,nets|25/04/2020,2|03/04/2020,1",
        "date,nets|4/3/2020,1|4/25/2020,2",
        "date;nets|3.4.2020;1|25.4.2020;2",
        "date,nets|3 Apr 2020,1|\"April 25, 2020\",2",
        "date,nets|2020/04/03 00:00:00,1|25-Apr-2020,2",
        "2020-04-03,2020-04-25|1,2",
        "date,nets|43924,1|43946,2"
      })
  void datesReadTheSameInAnySpelling(String text) {
    Query.Answer answer = ask(Query.Kind.SERIES, Map.of(), text, Map.of());
    assertThat(answer.shape()).containsExactly("dates", "18355.0 18377.0");
    assertThat(answer.values()).containsExactly(1, 2);
  }

  @Test
  void anAmbiguousDateMustBeDeclared() {
    assertThatThrownBy(() -> ask(Query.Kind.SERIES, Map.of(), "date,nets|03/04/2020,1", Map.of()))
        .hasMessageContaining("dates = dmy");
    assertThat(
            ask(Query.Kind.SERIES, Map.of(), "date,nets|03/04/2020,1", Map.of("dates", "dmy"))
                .shape())
        .endsWith("18355.0");
  }

  @Test
  void aWorkbookGivesItsNumbersAndDates() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (org.dhatim.fastexcel.Workbook book =
        new org.dhatim.fastexcel.Workbook(bytes, "test", "1.0")) {
      book.newWorksheet("Notes").value(0, 0, "none");
      Worksheet sheet = book.newWorksheet("Data");
      sheet.value(2, 1, "Date");
      sheet.value(2, 2, "Nets");
      sheet.value(3, 1, LocalDate.of(2020, 4, 3));
      sheet.style(3, 1).format("dd/mm/yyyy").set();
      sheet.value(3, 2, 1.234);
    }
    Function<Map<String, String>, Query.Answer> ask =
        options ->
            new Query(Query.Kind.SERIES, "nets", Map.of(), options)
                .ask("t.xlsx", bytes.toByteArray(), () -> "");
    assertThat(ask.apply(Map.of("sheet", "data")).shape()).containsExactly("dates", "18355.0");
    assertThat(ask.apply(Map.of("sheet", "data")).values()).containsExactly(1.234);
    assertThatThrownBy(() -> ask.apply(Map.of())).hasMessageContaining("[Notes, Data]");
    assertThatThrownBy(() -> ask.apply(Map.of("sheet", "Notes")))
        .hasMessageContaining("sheet 'Notes'");
  }

  @Test
  void aWorkbookThatUnpacksPastTheLimitIsRefused() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.putNextEntry(new ZipEntry("xl/sharedStrings.xml"));
      for (long written = 0; written <= Workbook.MAX_UNPACKED_BYTES; written += 1 << 20) {
        zip.write(new byte[1 << 20]);
      }
    }
    assertThatThrownBy(() -> Workbook.read("t.xlsx", bytes.toByteArray(), ""))
        .hasMessageContaining("256 MB");
  }
}
