package org.cinchona.runtime;

/**
 * What scenarios, parameters and outputs share: a name, a doc comment, and a place in one model.
 */
abstract sealed class Named permits Scenario, Parameter, Output {
  final int number;
  private final String name;
  private final String doc;

  Named(int number, String name, String doc) {
    this.number = number;
    this.name = name;
    this.doc = doc;
  }

  /**
   * Returns the name, spelt as on the command line and in results.
   *
   * @return a name such as {@code infected.pf}
   */
  public String name() {
    return name;
  }

  /**
   * Returns the text of its {@code ##} comment.
   *
   * @return the text, which may be empty
   */
  public String doc() {
    return doc;
  }

  @Override
  public String toString() {
    return name;
  }
}
