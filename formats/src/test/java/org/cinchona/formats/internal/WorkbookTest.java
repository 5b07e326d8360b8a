package org.cinchona.formats.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.cinchona.formats.internal.Tables.PLACES;
import static org.cinchona.formats.internal.Tables.ask;
import static org.cinchona.formats.internal.Tables.points;
import static org.cinchona.formats.internal.Tables.workbook;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.LocalDateTime;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WorkbookTest {
  @ParameterizedTest
  @CsvSource({
    "dd/mm/yyyy,2020-04-01T12:00",
    "mmm-yy,2020-04",
    "yyyy-mm,2020-04",
    "[$-40C]mmmm yyyy,2020-04"
  })
  void aDateIsWhatItsFormatShows(String format, String label) {
    Sheet sheet =
        workbook(
            cells -> {
              cells.value(2, 1, "Date");
              cells.value(2, 2, "Nets");
              cells.value(3, 1, LocalDateTime.of(2020, 4, 1, 12, 0));
              cells.style(3, 1).format(format).set();
              cells.value(3, 2, 1.234);
            });
    assertThat(points(ask(Query.Kind.SERIES, List.of(), sheet))).containsExactly(label + "=1.234");
  }

  @Test
  void aNumberStaysANumberBesideTextWithADecimalComma() {
    Sheet sheet =
        workbook(
            cells -> {
              cells.value(0, 0, "Kep");
              cells.value(0, 1, "Koh Kong");
              cells.value(1, 0, "1,5");
              cells.value(1, 1, 2.125);
            });
    assertThat(ask(Query.Kind.VALUES, PLACES, sheet).values()).containsExactly(1.5, 2.125);
  }

  @Test
  void aMergedLabelCoversItsRowsButAMergedCountIsCountedOnce() {
    Sheet sheet =
        workbook(
            cells -> {
              cells.value(0, 0, "Nets");
              cells.range(0, 0, 0, 2).merge();
              List.of(
                      List.of("place", "day", "nets"),
                      List.of("Kep", "1", "5"),
                      List.of("", "2", ""),
                      List.of("Koh Kong", "1", "6"),
                      List.of("Koh Kong", "2", "7"))
                  .forEach(
                      new Consumer<>() {
                        private int row = 1;

                        @Override
                        public void accept(List<String> line) {
                          IntStream.range(0, 3).forEach(i -> cells.value(row, i, line.get(i)));
                          row++;
                        }
                      });
              cells.range(2, 0, 3, 0).merge();
              cells.range(2, 2, 3, 2).merge();
            });
    assertThat(ask(Query.Kind.OBSERVED, PLACES, sheet).values())
        .containsExactly(5, Double.NaN, 6, 7);
  }

  @Test
  void ofSeveralSheetsOneMustBeNamed() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (org.dhatim.fastexcel.Workbook book =
        new org.dhatim.fastexcel.Workbook(bytes, "test", "1.0")) {
      book.newWorksheet("Notes").value(0, 0, "none");
      book.newWorksheet("Données").value(0, 0, "some");
    }
    assertThat(Workbook.read("t.xlsx", bytes.toByteArray(), "donnees").rows().get(0).cells())
        .containsExactly("some");
    assertThatThrownBy(() -> Workbook.read("t.xlsx", bytes.toByteArray(), ""))
        .hasMessageContaining("[Notes, Données]");
  }

  @Test
  void aWorkbookThatUnpacksPastTheLimitIsRefused() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      zip.setLevel(Deflater.BEST_SPEED);
      zip.putNextEntry(new ZipEntry("xl/sharedStrings.xml"));
      byte[] zeros = new byte[1 << 20];
      for (long written = 0; written <= Workbook.MAX_UNPACKED_BYTES; written += zeros.length) {
        zip.write(zeros);
      }
    }
    assertThatThrownBy(() -> Workbook.read("t.xlsx", bytes.toByteArray(), ""))
        .hasMessageContaining("512 MB");
  }
}
