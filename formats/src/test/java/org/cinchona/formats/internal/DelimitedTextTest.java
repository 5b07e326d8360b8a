package org.cinchona.formats.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.QuoteMode;
import org.junit.jupiter.api.Test;

class DelimitedTextTest {
  private static final List<String> CELLS =
      List.of("Kep", "12", "3.5", "a, b", "c; d", "say \"so\"", "Kratié", "");

  /** Commons CSV writes the text. */
  @Property(tries = 300, seed = "31")
  void whatAGeneralWriterWritesIsReadBack(@ForAll long seed) throws IOException {
    SplittableRandom random = new SplittableRandom(seed);
    int width = random.nextInt(2, 6);
    List<List<String>> rows =
        new ArrayList<>(List.of(IntStream.range(0, width).mapToObj(i -> "column" + i).toList()));
    for (int row = random.nextInt(1, 9); row > 0; row--) {
      rows.add(
          IntStream.range(0, width)
              .mapToObj(
                  i -> CELLS.get(random.nextInt(CELLS.size() - (i == 0 || i == width - 1 ? 1 : 0))))
              .toList());
    }
    StringBuilder text = new StringBuilder();
    CSVFormat.DEFAULT
        .builder()
        .setDelimiter(",;\t".charAt(random.nextInt(3)))
        .setRecordSeparator('\n')
        .setQuoteMode(random.nextBoolean() ? QuoteMode.ALL : QuoteMode.MINIMAL)
        .get()
        .print(text)
        .printRecords(rows);
    assertThat(DelimitedText.read("t.csv", text.toString()).rows().stream().map(Sheet.Row::cells))
        .as(text.toString())
        .containsExactlyElementsOf(
            rows.stream().map(row -> row.stream().map(Sheet::clean).toList()).toList());
  }

  @Test
  void aRowKeepsItsNumberInTheFile() {
    assertThat(Tables.csv("# a note|place,nets||Kep,1").rows())
        .extracting(Sheet.Row::number)
        .containsExactly(2, 4);
  }

  @Test
  void aQuoteThatIsNeverClosedIsRefused() {
    assertThatThrownBy(() -> Tables.csv("place,nets|\"Kep,1|Pailin,2"))
        .isInstanceOf(TableException.class)
        .hasMessageContaining("t.csv");
  }
}
