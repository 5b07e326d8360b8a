package org.cinchona.api.internal.options;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.BadRequest;
import org.jspecify.annotations.Nullable;

/** The values that options were given. It is immutable. */
public final class Arguments {
  public static final Arguments NONE = new Arguments(Map.of());

  private final Map<Option<?>, List<Object>> values;

  private Arguments(Map<Option<?>, List<Object>> values) {
    this.values = values;
  }

  /** Reads options of a command, each by its name and with the text of its values. */
  public static Arguments read(Command command, Map<String, List<String>> given) {
    Arguments all = NONE;
    for (Map.Entry<String, List<String>> entry : given.entrySet()) {
      all = all.withTexts(command.option(entry.getKey()), entry.getValue());
    }
    return all;
  }

  private <T> Arguments withTexts(Option<T> option, List<String> texts) {
    int count = all(option).size() + texts.size();
    if (count > 1 && !option.repeats()) {
      throw new BadRequest(option + " takes one value, but has " + count, "give one");
    }
    return withAll(option, texts.stream().flatMap(text -> option.read(text).stream()).toList());
  }

  /** Adds a value to an option that repeats, and replaces any other's. Null changes nothing. */
  public <T> Arguments with(Option<T> option, @Nullable T value) {
    return value == null ? this : withAll(option, List.of(value));
  }

  public <T> Arguments withAll(Option<T> option, List<T> more) {
    return more.isEmpty() ? this : plus(new Arguments(Map.of(option, List.copyOf(more))));
  }

  public Arguments plus(Arguments later) {
    Map<Option<?>, List<Object>> all = new LinkedHashMap<>(values);
    later.values.forEach(
        (option, more) ->
            all.merge(
                option,
                more,
                (first, next) ->
                    option.repeats()
                        ? Stream.concat(first.stream(), next.stream()).toList()
                        : next));
    return new Arguments(all);
  }

  public Arguments without(Option<?>... options) {
    Map<Option<?>, List<Object>> rest = new LinkedHashMap<>(values);
    Arrays.stream(options).forEach(rest::remove);
    return new Arguments(rest);
  }

  public <T> List<T> all(Option<T> option) {
    return values.getOrDefault(option, List.of()).stream().map(option.kind().type()::cast).toList();
  }

  public <T> @Nullable T get(Option<T> option) {
    return all(option).stream().findFirst().orElse(null);
  }

  public <T> T get(Option<T> option, T absent) {
    return all(option).stream().findFirst().orElse(absent);
  }

  /** Tells whether an option was given, and if it is a flag, is on. */
  public boolean has(Option<?> option) {
    return all(option).stream().anyMatch(value -> !value.equals(false));
  }

  /** Refuses a value that is out of its option's range. */
  public void check() {
    values.keySet().forEach(this::check);
  }

  private <T> void check(Option<T> option) {
    all(option).forEach(option::check);
  }

  /** Returns the words of a command line for those that decide a command's results. */
  public List<String> words(Command command) {
    return command.options.stream()
        .filter(option -> option.decides() && has(option))
        .flatMap(
            option ->
                all(option).stream()
                    .flatMap(
                        value ->
                            option.isFlag()
                                ? Stream.of(option.toString())
                                : Stream.of(option.toString(), Kind.word(value))))
        .toList();
  }
}
