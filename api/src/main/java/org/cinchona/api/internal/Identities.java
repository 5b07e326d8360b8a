package org.cinchona.api.internal;

import com.google.gson.GsonBuilder;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.cinchona.analysis.internal.checkpoint.Identity;
import org.cinchona.compiler.internal.load.Hashes;
import org.cinchona.report.internal.stored.RunJson;
import org.cinchona.report.internal.stored.RunRecord;

/** Says what a checkpoint is of. */
final class Identities {
  private Identities() {}

  /**
   * Returns the identity of some work.
   *
   * @param deciding picks the text that decides the pieces from a command's arguments
   * @param meaning the words that formats 1 and 2 put after their hash
   */
  static Identity of(
      Job job,
      Path folder,
      List<String> arguments,
      Function<List<String>, String> deciding,
      String model,
      String meaning) {
    String options = deciding.apply(arguments);
    return new Identity(
        Hashes.of(options),
        Hashes.of(job.inputs().stream().map(RunRecord.Input::sha256).toList().toString()),
        model,
        earlier(job.inputs(), options) + meaning,
        // Finished work has left its files and its options in run.json.
        line ->
            RunJson.find(folder.resolve(RunJson.FILE))
                .map(RunRecord::invocation)
                .filter(done -> done.arguments().size() > 3)
                .filter(
                    done ->
                        line.contains(earlier(done.inputs(), deciding.apply(done.arguments())))
                            && !deciding.apply(done.arguments()).equals(options))
                .isPresent());
  }

  private static String earlier(List<RunRecord.Input> inputs, String options) {
    return Hashes.of(new GsonBuilder().disableHtmlEscaping().create().toJson(inputs) + options);
  }
}
