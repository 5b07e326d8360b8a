package org.cinchona.compiler.internal.elaborate;

import java.util.List;
import java.util.Map;
import org.cinchona.grammar.internal.Span;

/** A population's axes and states. */
record Shape(
    String name,
    List<Elaborated.Axis> axes,
    List<Map<String, Integer>> positions,
    Map<String, Span> declared,
    Strata strata,
    Map<String, Integer> stages) {
  static final String SELF = "self";

  /** Returns the number of an axis, or -1. */
  int axisNamed(String axis) {
    for (int i = 0; i < axes.size(); i++) {
      if (axes.get(i).name().equals(axis)) {
        return i;
      }
    }
    return -1;
  }

  /** Returns the chosen axis if the population has it, else its plain or only one, else -1. */
  int axisFor(String chosen) {
    int axis = axisNamed(chosen);
    return axis >= 0 ? axis : axes.size() == 1 ? 0 : axisNamed(SELF);
  }

  /** Returns a state's position on an axis, or -1 where the axis lacks it. */
  int position(int axis, String state) {
    return positions.get(axis).getOrDefault(state, -1);
  }
}
