package org.cinchona.formats.internal.atomica;

import org.cinchona.formats.internal.TableException;

/** A compartment, characteristic, parameter or interaction of a framework. */
record Quantity(Kind kind, String code, String type, Book.Entry entry) {
  /** The sheet that declares it. */
  enum Kind {
    COMPARTMENT,
    CHARACTERISTIC,
    PARAMETER,
    INTERACTION
  }

  Cell cell(String header) {
    return entry.get(header);
  }

  TableException fault(String cause, String fix) {
    return cell("Code Name").fault(cause, fix);
  }

  String label() {
    return cell("Display Name").text();
  }

  boolean is(String flag) {
    return cell("Is " + flag).flag();
  }

  /** Tells whether this is a compartment that is no source, sink or junction. */
  boolean isOrdinary() {
    return kind == Kind.COMPARTMENT && !is("source") && !is("sink") && !is("junction");
  }

  String format() {
    return cell("Format").key();
  }

  /** Returns the years in the unit of time of a parameter. */
  double timescale() {
    double years = cell("Timescale").number();
    if (years <= 0) {
      throw cell("Timescale")
          .fault("a timescale must be above 0", "give it in years, such as =1/365 for a day");
    }
    return Double.isNaN(years) ? 1 : years;
  }

  boolean isTimed() {
    return cell("Timed").flag();
  }

  boolean hasFunction() {
    return !cell("Function").isEmpty();
  }

  /** Tells whether its databook value is an equation for the initial sizes. */
  boolean initialises() {
    return kind != Kind.PARAMETER
        && kind != Kind.INTERACTION
        && !cell("Databook Page").isEmpty()
        && cell("Setup Weight").number() != 0
        && !is("source")
        && !is("sink");
  }
}
