package org.cinchona.api.internal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.Posterior;
import org.cinchona.analysis.internal.Sweep;
import org.cinchona.analysis.internal.Uncertainty;
import org.cinchona.api.internal.options.OptionTable;
import org.cinchona.formats.internal.TableException;
import org.cinchona.report.internal.StoredFit;
import org.cinchona.runtime.internal.request.Request;
import org.jspecify.annotations.Nullable;

/** The options that take the parameters from their priors or from a posterior. */
final class Draws {
  /** A warning lists so many names. */
  private static final int LISTED = 10;

  private final boolean uncertain;
  private final @Nullable Path posterior;
  private final @Nullable Integer replicates;
  private final StudySettings options;

  /** Gives the draws for some scenarios, or null if none are asked for. */
  interface Source {
    @Nullable Uncertainty of(List<Request> requests);
  }

  Draws(StudySettings options) {
    this.options = options;
    uncertain = options.given().has(OptionTable.UNCERTAINTY);
    posterior = options.given().get(OptionTable.POSTERIOR);
    replicates = options.given().get(OptionTable.REPLICATES);
    if (replicates != null && !areAsked()) {
      throw new BadRequest(
          "--replicates needs --uncertainty or --posterior", "add the one, or remove the other");
    }
  }

  boolean areAsked() {
    return uncertain || posterior != null;
  }

  /**
   * Reads any posterior, once for all scenarios. A prior's draw has {@code usual} runs by default.
   */
  Source read(Job job, int usual) throws IOException {
    int runs = Objects.requireNonNullElse(replicates, posterior == null ? usual : 1);
    if (posterior == null) {
      return requests -> uncertain ? Uncertainty.ofPriors(requests, runs) : null;
    }
    List<Sweep.Axis> columns = new ArrayList<>();
    List<double[]> rows =
        SweepTable.read(posterior, job.model, columns, true, options.model().warn());
    if (rows.isEmpty()) {
      throw new TableException(
          posterior.toString(), "the table has no draws", "name the posterior.csv of a fit");
    }
    Posterior fitted = new Posterior(columns, rows, uncertain);
    job.reads(posterior);
    StoredFit.doubtAbout(posterior).ifPresent(job::caution);
    List<String> held = fitted.held(job.requests);
    if (!held.isEmpty()) {
      job.caution(
          "The posterior lacks "
              + String.join(", ", held.subList(0, Math.min(LISTED, held.size())))
              + (held.size() > LISTED ? " and " + (held.size() - LISTED) + " more" : "")
              + (held.size() > 1
                  ? ". They are uncertain, but are held fixed"
                  : ". It is uncertain, but is held fixed")
              + ", so the intervals may be too narrow. Add --uncertainty to draw what the posterior"
              + " lacks.");
    }
    return requests -> Uncertainty.ofPosterior(requests, fitted, runs);
  }
}
