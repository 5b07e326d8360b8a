package org.cinchona.api.internal.options;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.cinchona.analysis.internal.BadRequest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ArgumentsTest {
  @ParameterizedTest
  @EnumSource(Command.class)
  void noTwoOptionsOfACommandShareAName(Command command) {
    assertThat(command.options.stream().flatMap(option -> option.names().stream()))
        .doesNotHaveDuplicates();
  }

  @Test
  void theWordsAreInTheTablesOrderAndLeaveOutWhatChangesNoResult() {
    Arguments given =
        Arguments.read(
            Command.FIT,
            Map.of(
                "starts",
                List.of("1e1"),
                "hold_out",
                List.of("1 year"),
                "threads",
                List.of("2"),
                "resume",
                List.of("TRUE"),
                "method",
                List.of("MLE"),
                "set",
                List.of("a=1", "b=2")));
    assertThat(given.words(Command.FIT))
        .containsExactly(
            "--set",
            "a=1",
            "--set",
            "b=2",
            "--method",
            "mle",
            "--hold-out",
            "1 year",
            "--chains",
            "10");
    assertThat(given.has(OptionTable.RESUME)).isTrue();
  }

  @Test
  void aLaterValueReplacesOneAndJoinsSeveral() {
    Arguments first =
        Arguments.read(
            Command.SENSITIVITY, Map.of("factor", List.of("0.5,2"), "runs", List.of("3")));
    Arguments later = first.with(OptionTable.FACTOR, 4.0).with(OptionTable.RUNS, 9);
    assertThat(later.all(OptionTable.FACTOR)).containsExactly(0.5, 2.0, 4.0);
    assertThat(later.get(OptionTable.RUNS)).isEqualTo(9);
    assertThat(first.get(OptionTable.RUNS)).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource({
    "runs, 2.5, a whole number",
    "runs, 1e99, a whole number",
    "runs, 0, at least 1",
    "engine, fast, 'leap, exact, ode'",
    "tolerance, NaN, from 1e-13",
    "chains, 2, no option named"
  })
  void aWrongValueSaysWhatIsWanted(String name, String text, String words) {
    assertThatThrownBy(() -> Arguments.read(Command.RUN, Map.of(name, List.of(text))).check())
        .isInstanceOf(BadRequest.class)
        .hasMessageContaining(words);
  }
}
