package org.cinchona.cli.internal;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.cinchona.api.Stored;
import org.cinchona.api.Study;
import org.cinchona.api.Task;
import org.cinchona.api.internal.options.Command;
import org.cinchona.api.internal.options.OptionTable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/** A command that runs a model, and shows where its results went. */
final class StudyCommand implements Action {
  @CommandLine.Mixin private ModelArgument model = new ModelArgument();

  @CommandLine.Option(
      names = "--out",
      paramLabel = "DIR|-",
      description =
          "The folder for results, or - for the main table alone on standard output. Default:"
              + " results/<model>.")
  private @Nullable String out;

  private final Command command;
  private final Flags flags;

  StudyCommand(Command command) {
    this.command = command;
    flags = new Flags(command);
  }

  @Override
  public CommandLine.Model.CommandSpec specification() {
    return flags.specification(this);
  }

  @Override
  public void run(Console console) {
    if (out != null && out.isBlank()) {
      throw new WrongFlags("--out is empty", "name a folder, or - for standard output");
    }
    Map<String, List<String>> given = flags.given();
    List<String> parquet = given.get(OptionTable.PARQUET.name());
    if (parquet != null && out != null) {
      throw new WrongFlags(
          "--parquet needs --spark and a folder, and writes the runs alone", "leave out --out");
    }
    Study study = model.load(console).study();
    Task task = study.task(command.toString(), given);
    if (parquet != null) {
      console.out().print(((Task.Runs) task).writeParquet(parquet.get(0)) + "\n");
    } else if ("-".equals(out)) {
      task.writeTo(console.bytes());
    } else {
      Stored stored;
      try (ProgressDisplay progress = new ProgressDisplay(console.interactive())) {
        study.onProgress(progress);
        stored = task.storeIn(out == null ? null : Path.of(out));
      }
      show(stored, console);
    }
  }

  private static void show(Stored stored, Console console) {
    console
        .out()
        .print(
            stored.summary()
                + "\nWrote "
                + String.join(", ", stored.files())
                + " in "
                + stored.folder()
                + "\n");
    if (!stored.setAside().isEmpty()) {
      console
          .out()
          .print(
              "Moved an earlier command's "
                  + String.join(", ", stored.setAside())
                  + " to "
                  + stored.folder().resolve("earlier")
                  + "\n");
    }
    console.out().flush();
    stored.warnings().forEach(warning -> console.warn("warning: " + warning + "\n"));
  }
}
