package org.cinchona.cli.internal;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cinchona.api.internal.options.Command;
import org.cinchona.api.internal.options.Option;
import picocli.CommandLine;

/** The flags of a command, made from the table of options. */
final class Flags {
  private final Map<String, CommandLine.Model.OptionSpec> flags = new LinkedHashMap<>();
  private final Command command;

  Flags(Command command) {
    this.command = command;
    for (Option<?> option : command.options) {
      flags.put(
          option.name(),
          CommandLine.Model.OptionSpec.builder(
                  option.names().stream().map("--"::concat).toArray(String[]::new))
              .paramLabel(option.label())
              .description(option.description())
              .type(
                  option.isFlag()
                      ? boolean.class
                      : option.repeats() ? String[].class : String.class)
              .build());
    }
  }

  /** Returns what the parser needs: these flags, after those that an action declares. */
  CommandLine.Model.CommandSpec specification(Action action) {
    CommandLine.Model.CommandSpec specification =
        CommandLine.Model.CommandSpec.forAnnotatedObject(action);
    flags.values().forEach(specification::addOption);
    specification
        .usageMessage()
        .description(command.description)
        .sortOptions(false)
        .abbreviateSynopsis(true);
    return specification;
  }

  /** Returns the text of each that was given. */
  Map<String, List<String>> given() {
    Map<String, List<String>> given = new LinkedHashMap<>();
    flags.forEach(
        (name, flag) -> {
          Object value = flag.getValue();
          if (value != null) {
            given.put(
                name, value instanceof String[] all ? List.of(all) : List.of(value.toString()));
          }
        });
    return given;
  }
}
