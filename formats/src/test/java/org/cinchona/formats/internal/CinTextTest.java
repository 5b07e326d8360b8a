package org.cinchona.formats.internal;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class CinTextTest {
  @Property(seed = "1", tries = 500)
  void aNumberReadsBackExactly(@ForAll long bits) {
    double value = Double.longBitsToDouble(bits * 0x9E3779B97F4A7C15L);
    assertThat(Double.parseDouble(CinText.number(Double.isFinite(value) ? value : 1)))
        .isEqualTo(Double.isFinite(value) ? value : 1);
  }

  @Property(seed = "1", tries = 300)
  void aLabelNeverLeavesItsCommentOrItsQuotes(@ForAll String label) {
    String twice = label + "\n\"\\ param x = 1 " + label;
    assertThat(new CinText().doc(twice).toString().lines()).hasSize(1);
    assertThat(
            new CinText()
                .line("set s a " + CinText.quoted(twice))
                .toString()
                .replaceAll("\\\\[\\\\\"]", ""))
        .matches("set s a\\s+\"[^\"\\\\\n]*\"\n");
  }
}
