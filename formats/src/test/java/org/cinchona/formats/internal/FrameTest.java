package org.cinchona.formats.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

class FrameTest {
  private static Sheet frame(String text) {
    String whole = text.replace('|', '\n').replace(';', '\t');
    return Sheet.read("cases", whole.getBytes(StandardCharsets.UTF_8), () -> whole, "");
  }

  @Test
  void aNumberIsNeverTakenForAnotherNotation() {
    assertThat(
            Tables.ask(
                    Query.Kind.VALUES,
                    Tables.PLACES,
                    frame(
                        "cinchona-frame;1|text;number|home_district;nets|Kep;1.234|Koh"
                            + " Kong;2.5e-07"))
                .values())
        .containsExactly(1.234, 2.5e-7);
  }

  @Test
  void aLaterVersionIsRefused() {
    assertThatThrownBy(() -> frame("cinchona-frame;2|text|name|Kep"))
        .isInstanceOf(TableException.class)
        .hasMessageContaining("help:");
  }
}
