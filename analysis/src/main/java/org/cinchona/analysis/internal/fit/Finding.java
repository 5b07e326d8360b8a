package org.cinchona.analysis.internal.fit;

import java.util.List;

/** Something that a check of a fit has found, with what to try. */
record Finding(Weight weight, String text) {
  /** How much a finding counts, from the least. */
  enum Weight {
    /** It is listed under the verdict, and does not change it. */
    REMARK,
    /** It calls for care, but is too slight or too common for a warning. */
    RESERVATION,
    DOUBT,
    /** The method has worked, so there is no warning, but the model does not describe the data. */
    MISFIT,
    FAILURE
  }

  static Finding remark(String text) {
    return new Finding(Weight.REMARK, text);
  }

  static Finding reservation(String text) {
    return new Finding(Weight.RESERVATION, text);
  }

  static Finding doubt(String text) {
    return new Finding(Weight.DOUBT, text);
  }

  static Finding failure(String text) {
    return new Finding(Weight.FAILURE, text);
  }

  boolean isWarning() {
    return weight == Weight.DOUBT || weight == Weight.FAILURE;
  }

  /** Lists names, or the first few of many. */
  static String list(List<String> names) {
    int shown = names.size() > 8 ? 6 : names.size();
    return String.join(", ", names.subList(0, shown))
        + (shown < names.size() ? " and " + (names.size() - shown) + " more" : "");
  }
}
