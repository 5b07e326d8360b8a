package org.cinchona.report.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.Size;

class CsvTest {
  @Property(seed = "1", tries = 300)
  void aRowIsReadBackAsItWasWritten(
      @ForAll @Size(min = 1, max = 5) List<@Chars({'a', 'é', '1', ' ', ',', '"'}) String> cells) {
    String line = Csv.line(cells);
    assertThat(Csv.split(line.substring(0, line.length() - 1))).isEqualTo(cells);
  }
}
