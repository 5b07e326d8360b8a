package org.cinchona.report.internal;

import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.fit.Verdict;
import org.cinchona.report.internal.stored.RunJson;
import org.cinchona.report.internal.stored.RunRecord;

/** Reads what a fit said of itself, from the folder that holds its posterior. */
public final class StoredFit {
  private StoredFit() {}

  /** Returns the verdict on the fit that wrote a file, unless it can be trusted or is not known. */
  public static Optional<String> doubtAbout(Path posterior) {
    return Stream.of(RunJson.FILE, EarlierFiles.recordOf("fit"))
        .flatMap(
            name ->
                RunJson.find(posterior.resolveSibling(name))
                    .map(record -> record.conclusions().fit())
                    .stream())
        .findFirst()
        .map(StoredFit::verdictOn)
        .filter(verdict -> verdict.trust() != Verdict.Trust.YES)
        .map(
            verdict ->
                "These results rest on a fit that "
                    + (verdict.trust() == Verdict.Trust.NO
                        ? "is not to be trusted yet."
                        : "can be trusted only with care.")
                    + verdict.reasons().stream()
                        .limit(1)
                        .map(" "::concat)
                        .collect(Collectors.joining()));
  }

  /** The first release gave only warnings. */
  private static Verdict verdictOn(RunRecord.Fitted fit) {
    return Objects.requireNonNullElse(
        fit.verdict(),
        new Verdict(
            fit.warnings().isEmpty() ? Verdict.Trust.YES : Verdict.Trust.WITH_CARE,
            "",
            fit.warnings(),
            ""));
  }
}
