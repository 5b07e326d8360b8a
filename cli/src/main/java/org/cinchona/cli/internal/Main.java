package org.cinchona.cli.internal;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.nio.file.InvalidPathException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.cinchona.api.Cinchona;
import org.cinchona.api.CinchonaException;
import org.cinchona.api.internal.options.Command;
import org.cinchona.runtime.SimulationException;
import picocli.CommandLine;

/** The {@code cinchona} command. */
@CommandLine.Command(
    name = "cinchona",
    description = "A compiler for disease models.",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    versionProvider = Main.VersionText.class,
    synopsisSubcommandLabel = "COMMAND")
public final class Main {
  private static final int FAULT = 1;
  private static final int WRONG_CALL = 2;

  /** Reads the version from the runtime. */
  static final class VersionText implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"cinchona " + Cinchona.version()};
    }
  }

  private Main() {}

  public static void main(String[] args) {
    // The launchers say whether standard error is a terminal, which Java cannot tell.
    boolean terminal = Boolean.getBoolean("cinchona.terminal");
    System.exit(
        execute(
            Console.of(
                new FileOutputStream(FileDescriptor.out),
                new FileOutputStream(FileDescriptor.err),
                terminal,
                null),
            args));
  }

  /** Runs a command and returns its exit status. No failure escapes as a stack trace. */
  public static int execute(Console console, String... args) {
    try {
      CommandLine.ParseResult parsed = parser(console, args).parseArgs(args);
      if (CommandLine.printHelpIfRequested(parsed)) {
        return 0;
      }
      if (!parsed.hasSubcommand()) {
        parsed.commandSpec().commandLine().usage(console.err());
        return WRONG_CALL;
      }
      ((Action) parsed.subcommand().commandSpec().userObject()).run(console);
      return 0;
    } catch (CommandLine.ParameterException wrong) {
      console.err().print("cinchona: " + wrong.getMessage() + "\n");
      CommandLine.UnmatchedArgumentException.printSuggestions(wrong, console.err());
      console
          .err()
          .print(
              "  help: see '"
                  + wrong.getCommandLine().getCommandSpec().qualifiedName()
                  + " --help'\n");
      return WRONG_CALL;
    } catch (RuntimeException | VirtualMachineError | LinkageError failure) {
      console.err().print(describe(failure).stripTrailing() + "\n");
      if (System.getenv("CINCHONA_TRACE") != null) {
        failure.printStackTrace(console.err());
      }
      return failure instanceof WrongFlags
              || (failure instanceof CinchonaException fault && fault.isWrongRequest())
          ? WRONG_CALL
          : FAULT;
    } finally {
      console.out().flush();
      console.err().flush();
    }
  }

  private static CommandLine parser(Console console, String[] args) {
    Map<String, Action> actions = new LinkedHashMap<>();
    for (Command command : Command.values()) {
      actions.put(
          command.toString(),
          command == Command.REPORT ? new ReportCommand() : new StudyCommand(command));
    }
    actions.put("check", new CheckCommand());
    actions.put("explain", new ExplainCommand());
    actions.put("generate", new GenerateCommand());
    actions.put("new", new NewCommand());
    actions.put("import", new ImportCommand());
    actions.put("export", new ExportCommand());
    actions.put("format", new FormatCommand());
    actions.put("lsp", new LspCommand());
    actions.put("explore", new ExploreCommand());
    actions.put("serve", new ServeCommand());
    actions.put("suite", new SuiteCommand());
    // Reading a command's annotations takes time, so read only the one that is called.
    if (args.length > 0 && actions.containsKey(args[0])) {
      actions.keySet().retainAll(Set.of(args[0]));
    }
    CommandLine parser = new CommandLine(new Main());
    actions.forEach((name, action) -> parser.addSubcommand(name, action.specification()));
    return parser
        .setOut(console.out())
        .setErr(console.err())
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setOverwrittenOptionsAllowed(true);
  }

  static String describe(Throwable failure) {
    if (failure instanceof CinchonaException
        || failure instanceof SimulationException
        || failure instanceof Refusal
        || failure instanceof WrongFlags) {
      return String.valueOf(failure.getMessage());
    }
    if (failure instanceof InvalidPathException) {
      return "cinchona: "
          + failure.getMessage()
          + "\n  help: check the path; for accents, use a UTF-8 locale";
    }
    if (failure instanceof NoClassDefFoundError
        && String.valueOf(failure.getMessage()).startsWith("java")) {
      return "cinchona: this Java runtime lacks a part of the standard library\n"
          + "  help: use one with the modules java.compiler and java.logging; workbooks need"
          + " java.xml, and SBML java.desktop too";
    }
    if (failure instanceof OutOfMemoryError) {
      return "cinchona: out of memory\n"
          + "  help: allow more, as in JAVA_OPTS=-Xmx8g, or use fewer threads or rows";
    }
    return "cinchona: a fault in Cinchona itself stopped this command\n"
        + "  help: please report it with the model; CINCHONA_TRACE=1 shows the details";
  }
}
