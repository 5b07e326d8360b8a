package org.cinchona.compiler.internal.ir;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.Subscript;

/** Writes an expression in the language's own notation, for people to read. */
public final class Printer {
  /** A formula that shares its parts can be vast when written out. */
  private static final int MAX_LENGTH = 2000;

  private static final int CHOICE = 0;
  private static final int EITHER = 1;
  private static final int BOTH = 2;
  private static final int COMPARISON = 3;
  private static final int SUM = 4;
  private static final int PRODUCT = 5;
  private static final int ATOM = 6;

  private final Nodes nodes;
  private final StringBuilder text = new StringBuilder();

  private Printer(Nodes nodes) {
    this.nodes = nodes;
  }

  public static String print(Nodes nodes, Node node) {
    Printer printer = new Printer(nodes);
    printer.write(node, CHOICE);
    return printer.text.length() > MAX_LENGTH
        ? printer.text.substring(0, MAX_LENGTH) + "..."
        : printer.text.toString();
  }

  private void write(Node node, int context) {
    if (text.length() > MAX_LENGTH) {
      return;
    }
    switch (node.op()) {
      case LITERAL, DATUM ->
          text.append(
              node.detail(Object.class) instanceof Node.Column column
                  ? column.name()
                  : Numbers.brief(node.value()));
      case READ -> {
        write(node.arg(0), ATOM);
        text.append(subscripts(node.detail(Node.Reading.class).subscripts()));
      }
      case SUM_OVER -> {
        text.append(node.detail(Node.Summed.class).index() == 0 ? "sum(each: " : "sum(other: ");
        join(node, " * ", PRODUCT, CHOICE);
        text.append(')');
      }
      case TIME -> text.append("time");
      case COUNT_WHERE -> {
        text.append("count(")
            .append(node.detail(String.class))
            .append(node.arg(0).is(1) ? "" : " where ");
        if (!node.arg(0).is(1)) {
          write(node.arg(0), CHOICE);
        }
        text.append(')');
      }
      case PARAMETER, IN_STATE, EVENTS -> text.append(node.detail(Object.class));
      case VARIABLE -> text.append(node.detail(Variable.class).name());
      case PROBABILITY, FROZEN, ROW_MEAN -> write(node.arg(0), context);
      case COUNT ->
          nodes.nameOf(node).ifPresentOrElse(text::append, () -> join(node, " + ", SUM, context));
      case SUM -> join(node, " + ", SUM, context);
      case PRODUCT -> join(node, " * ", PRODUCT, context);
      case DIVIDE -> join(node, " / ", PRODUCT, context);
      case LESS -> join(node, " < ", COMPARISON, context);
      case LESS_OR_EQUAL -> join(node, " <= ", COMPARISON, context);
      case EQUAL -> join(node, " == ", COMPARISON, context);
      case AND -> join(node, " and ", BOTH, context);
      case OR -> join(node, " or ", EITHER, context);
      case NEGATE, NOT -> {
        text.append(node.op() == Op.NOT ? "not " : "-");
        write(node.arg(0), ATOM);
      }
      case IF -> {
        text.append(context > CHOICE ? "(" : "");
        for (int i = 0; i < 3; i++) {
          text.append(List.of("if ", " then ", " else ").get(i));
          write(node.arg(i), CHOICE);
        }
        text.append(context > CHOICE ? ")" : "");
      }
      case DELAY, DELAYED -> {
        text.append("delayed(");
        join(node, ", ", CHOICE, CHOICE);
        text.append(')');
      }
      case CALL -> {
        if (node.detail(Builtin.class) == Builtin.FORGIVEN) {
          write(node.arg(0), context);
          return;
        }
        text.append(node.detail(Builtin.class).word()).append('(');
        join(node, ", ", CHOICE, CHOICE);
        text.append(')');
      }
      default -> text.append(nodes.nameOf(node).orElse(node.op().name()));
    }
  }

  private void join(Node node, String operator, int level, int context) {
    text.append(context > level ? "(" : "");
    for (int i = 0; i < node.args().size(); i++) {
      Node arg = node.arg(i);
      boolean minus = i > 0 && level == SUM && arg.op() == Op.NEGATE;
      text.append(i == 0 ? "" : minus ? " - " : operator);
      boolean tighter = minus || level == COMPARISON || (i > 0 && node.op() == Op.DIVIDE);
      write(minus ? arg.arg(0) : arg, tighter ? level + 1 : level);
    }
    text.append(context > level ? ")" : "");
  }

  /** Returns words such as " at own-1". */
  public static String subscripts(List<Subscript> subscripts) {
    return subscripts.stream()
        .filter(subscript -> !subscript.equals(Subscript.UNUSED))
        .map(
            subscript ->
                " at "
                    + (subscript.index() < 0
                        ? subscript.member()
                        : subscript.index() == 0 ? "own" : "other")
                    + (subscript.offset() == 0
                        ? ""
                        : String.format(Locale.ROOT, "%+d", subscript.offset())))
        .collect(Collectors.joining());
  }
}
