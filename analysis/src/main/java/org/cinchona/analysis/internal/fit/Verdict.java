package org.cinchona.analysis.internal.fit;

import java.util.Comparator;
import java.util.List;

/**
 * Whether to trust a fit.
 *
 * @param sentence the answer alone
 * @param reasons what was found, the gravest first, each with what to try
 * @param evidence what the checks measured
 */
public record Verdict(Trust trust, String sentence, List<String> reasons, String evidence) {
  /** The three answers. */
  public enum Trust {
    YES,
    WITH_CARE,
    NO
  }

  static Verdict of(List<Finding> findings, String evidence) {
    List<Finding> sorted =
        findings.stream().sorted(Comparator.comparing(Finding::weight).reversed()).toList();
    List<String> reasons = sorted.stream().map(Finding::text).toList();
    return switch (sorted.isEmpty() ? Finding.Weight.REMARK : sorted.get(0).weight()) {
      case REMARK ->
          new Verdict(
              Trust.YES, "This fit can be trusted: it passes its checks.", reasons, evidence);
      case RESERVATION, DOUBT ->
          new Verdict(Trust.WITH_CARE, "Use this fit with care.", reasons, evidence);
      case MISFIT, FAILURE ->
          new Verdict(Trust.NO, "Do not trust this fit yet.", reasons, evidence);
    };
  }
}
