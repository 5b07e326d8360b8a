package org.cinchona.api.internal.options;

/** One parameter at a time, or over the declared distributions. */
public enum SensitivityMethod {
  OAT,
  PRCC,
  SOBOL
}
