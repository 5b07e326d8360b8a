package org.cinchona.compiler.internal.elaborate;

import java.util.List;
import java.util.Map;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;

/** Gives a state whose stay is not exponential its hidden stages, such as E, E#2 and E#3. */
final class Stages {
  private static final int MAX_STAGES = 1000;

  private Stages() {}

  static String name(String state, int stage) {
    return stage == 1 ? state : state + Elaborated.STAGE + stage;
  }

  /** Finds how many stages each state has, from the transitions that leave it. */
  static void find(
      Context context, Formulas formulas, List<Item> items, Map<String, Integer> stages) {
    for (Item item : items) {
      if (item instanceof Item.For loop) {
        find(context, formulas, loop.items(), stages);
      } else if (item instanceof Item.Transition transition && transition.stages() != null) {
        Span span = transition.stages().span();
        Node count =
            context.constant(
                formulas.of(transition.stages(), Scope.TOP), "the number of stages", span);
        double number = count.isLiteral() ? count.value() : 1;
        List<Name> from = transition.move().from();
        if (number < 1 || number > MAX_STAGES || number != Math.rint(number)) {
          context.diagnostics.report(
              Code.BAD_SETTING,
              span,
              "a stay cannot have " + Numbers.brief(number) + " stages",
              "give a whole number from 1 to " + MAX_STAGES);
        } else if (from.size() > 1
            || from.get(0).is("any")
            || from.get(0).is("new")
            || stages.put(from.get(0).text(), (int) number) != null) {
          context.diagnostics.report(
              Code.DUPLICATE,
              span,
              "stages belong to one state, and a state has one stay in stages",
              "write one such transition for the state, with a split for its outcomes");
        }
      }
    }
  }
}
