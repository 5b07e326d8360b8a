package org.cinchona.api.internal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.Sweep;
import org.cinchona.analysis.internal.Uncertainty;
import org.cinchona.formats.internal.TableException;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.run.Request;
import org.jspecify.annotations.Nullable;

/** The options that take the parameters from their priors or from a posterior. */
public final class Draws {
  public boolean uncertain;
  public @Nullable Path posterior;
  public @Nullable Integer replicates;

  /** Gives the draws for some scenarios, or null if none are asked for. */
  interface Source {
    @Nullable Uncertainty of(List<Request> requests);
  }

  boolean areAsked() {
    return uncertain || posterior != null;
  }

  void validate() {
    if (replicates != null && !areAsked()) {
      throw new BadRequest(
          "--replicates needs --uncertainty or --posterior", "add the one, or remove the other");
    }
    if (uncertain && posterior != null) {
      throw new BadRequest(
          "--uncertainty and --posterior both give the parameters", "remove one of them");
    }
  }

  /**
   * Reads any posterior, once for all scenarios. A prior's draw has {@code usual} runs by default.
   */
  Source read(ModelTables model, StudySettings options, int usual) throws IOException {
    int runs = Objects.requireNonNullElse(replicates, posterior == null ? usual : 1);
    if (posterior == null) {
      return requests -> uncertain ? Uncertainty.ofPriors(requests, runs) : null;
    }
    List<Sweep.Axis> columns = new ArrayList<>();
    List<double[]> rows = SweepTable.read(posterior, model, columns, true, options.model.warn());
    if (rows.isEmpty()) {
      throw new TableException(
          posterior.toString(), "the table has no draws", "name the posterior.csv of a fit");
    }
    return requests -> Uncertainty.ofPosterior(requests, columns, rows, runs);
  }

  void addArguments(List<String> words) {
    if (uncertain) {
      words.add("--uncertainty");
    }
    StudySettings.add(words, "--posterior", posterior);
    StudySettings.add(words, "--replicates", replicates);
  }
}
