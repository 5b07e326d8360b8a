package org.cinchona.api.internal.options;

import java.nio.file.InvalidPathException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.BadRequest;
import org.jspecify.annotations.Nullable;

/**
 * One option of a command.
 *
 * @param names its name without dashes in front, and any other spellings
 * @param label what the help calls its value
 * @param decides whether it can change a result, and so is written in run.json
 */
public record Option<T>(
    List<String> names,
    Kind<T> kind,
    String label,
    String description,
    boolean repeats,
    boolean decides,
    @Nullable Range<T> range) {
  /** What a value must be, whatever the model. {@code wanted} completes "must be". */
  public record Range<T>(Predicate<T> holds, String wanted, String fix) {}

  /** Bars divide its spellings. */
  static <T> Option<T> of(String names, Kind<T> kind, String label, String description) {
    return new Option<>(
        List.of(names.split("\\|", -1)), kind, label, description, false, true, null);
  }

  static Option<Boolean> flag(String name, String description) {
    return of(name, Kind.FLAG, "", description);
  }

  Option<T> repeated() {
    return new Option<>(names, kind, label, description, true, decides, range);
  }

  Option<T> changingNoResult() {
    return new Option<>(names, kind, label, description, repeats, false, range);
  }

  Option<T> within(Predicate<T> holds, String wanted, String fix) {
    return new Option<>(
        names, kind, label, description, repeats, decides, new Range<>(holds, wanted, fix));
  }

  public String name() {
    return names.get(0);
  }

  public boolean isFlag() {
    return kind.equals(Kind.FLAG);
  }

  /** Reads what was given once. Commas may divide several numbers. */
  List<T> read(String text) {
    try {
      return (repeats && kind.equals(Kind.NUMBER)
              ? Arrays.stream(text.split(",", -1))
              : Stream.of(text))
          .map(kind.parse())
          .toList();
    } catch (InvalidPathException wrong) {
      throw wrong;
    } catch (IllegalArgumentException | ArithmeticException wrong) {
      throw new BadRequest(
          this + " must be " + kind.wanted() + ", but is '" + text + "'",
          "write it as " + this + " " + label);
    }
  }

  void check(T value) {
    if (range != null && !range.holds().test(value)) {
      throw new BadRequest(
          this
              + " must be "
              + range.wanted()
              + ", but is "
              + (value instanceof String ? "'" + value + "'" : value),
          range.fix());
    }
  }

  @Override
  public String toString() {
    return "--" + name();
  }
}
