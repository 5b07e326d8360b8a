package org.cinchona.cli.internal;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.cinchona.cli.internal.load.Build;
import org.cinchona.cli.internal.output.ProgressDisplay;
import org.cinchona.cli.internal.output.RunRecord;
import org.cinchona.cli.internal.output.RunWriter;
import org.cinchona.cli.internal.output.Staging;
import org.cinchona.cli.internal.output.Summariser;
import org.cinchona.runtime.internal.ApiAccess;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.run.Request;
import org.cinchona.runtime.internal.run.Setup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    description = "Run a model's scenarios and write the results.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class RunCommand implements Action {
  @Mixin private RunOptions options = new RunOptions();

  @Override
  public void run(Console console) throws IOException {
    options.validate();
    Build build = options.model.build(console);
    LinkedModel model = ApiAccess.linked(build.load());
    List<Request> requests = options.requests(model);
    List<Setup> setups = requests.stream().map(Setup::new).toList();
    Request request = requests.get(0);
    if (options.toStandardOutput()) {
      RunWriter.stream(
          setups, request, new BufferedOutputStream(console.bytes(), 1 << 16), run -> {});
      return;
    }
    Path folder = options.folder(model.blueprint());
    try (Staging staging = new Staging(folder)) {
      String table;
      try (ProgressDisplay progress = new ProgressDisplay(console.interactive());
          OutputStream runs =
              new BufferedOutputStream(Files.newOutputStream(staging.result("runs.csv")), 1 << 16);
          Summariser summary = new Summariser(staging, model.blueprint())) {
        request.progress = progress;
        RunWriter.stream(setups, request, runs, summary);
        table = summary.table();
      }
      RunRecord.write(RunRecord.of(options.arguments("run"), build, setups), staging);
      staging.commit();
      Options used = setups.get(0).options();
      console
          .out()
          .print(
              model.blueprint().name()
                  + " at time "
                  + Numbers.brief(used.until())
                  + ", "
                  + (used.runs() > 1 ? "median of " + used.runs() + " runs" : "one run")
                  + " of the "
                  + used.engine()
                  + " engine\n\n"
                  + table
                  + "\nWrote "
                  + String.join(", ", staging.names())
                  + " in "
                  + folder
                  + "\n");
    }
  }
}
