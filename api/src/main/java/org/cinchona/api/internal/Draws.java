package org.cinchona.api.internal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.Sweep;
import org.cinchona.analysis.internal.Uncertainty;
import org.cinchona.formats.internal.TableException;
import org.cinchona.runtime.internal.run.Request;
import org.jspecify.annotations.Nullable;

/** The options that take the parameters from their priors or from a posterior. */
public final class Draws {
  public boolean uncertain;
  public @Nullable Path posterior;
  public @Nullable Integer replicates;

  /** A task may read the posterior more than once. */
  private final Set<String> warned = new HashSet<>();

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
   * Returns the draws for some scenarios, if any are asked for. A prior's draw has {@code usual}
   * runs by default.
   */
  @Nullable Uncertainty of(List<Request> requests, StudySettings options, int usual)
      throws IOException {
    if (posterior == null) {
      return uncertain
          ? Uncertainty.ofPriors(requests, Objects.requireNonNullElse(replicates, usual))
          : null;
    }
    List<Sweep.Axis> columns = new ArrayList<>();
    List<double[]> rows =
        SweepTable.read(
            posterior,
            requests.get(0).model.tables(),
            columns,
            true,
            warning -> {
              if (warned.add(warning)) {
                options.model.warn().accept(warning);
              }
            });
    if (rows.isEmpty()) {
      throw new TableException(
          posterior.toString(), "the table has no draws", "name the posterior.csv of a fit");
    }
    return Uncertainty.ofPosterior(
        requests, columns, rows, Objects.requireNonNullElse(replicates, 1));
  }

  void addArguments(List<String> words) {
    if (uncertain) {
      words.add("--uncertainty");
    }
    StudySettings.add(words, "--posterior", posterior);
    StudySettings.add(words, "--replicates", replicates);
  }
}
