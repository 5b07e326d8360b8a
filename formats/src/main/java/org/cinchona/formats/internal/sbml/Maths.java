package org.cinchona.formats.internal.sbml;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.cinchona.formats.internal.CinText;
import org.sbml.jsbml.ASTNode;
import org.sbml.jsbml.FunctionDefinition;
import org.sbml.jsbml.InitialAssignment;
import org.sbml.jsbml.MathContainer;
import org.sbml.jsbml.SBase;
import org.sbml.jsbml.Species;
import org.sbml.jsbml.SpeciesReference;

/** Translates a model's formulas. In the text, a species' own name is always its amount. */
final class Maths {
  /** A formula with what its names stand for: local names, and the arguments of a call. */
  record Bound(
      ASTNode node, SBase owner, Map<String, String> locals, Map<String, Bound> arguments) {
    static Bound of(MathContainer owner) {
      return new Bound(owner.getMath(), owner, Map.of(), Map.of());
    }

    List<Bound> operands() {
      return node.getChildren().stream()
          .map(child -> new Bound(child, owner, locals, arguments))
          .toList();
    }

    /** Returns the argument that this names, if it names one. */
    Bound resolved() {
      Bound argument = node.getType() == ASTNode.Type.NAME ? arguments.get(node.getName()) : null;
      return argument == null ? this : argument.resolved();
    }
  }

  private static final Set<String> BUILT_IN =
      Set.of(
          "time",
          "pi",
          "true",
          "false",
          "nothing",
          "run",
          "scenario",
          "infinity",
          "nan",
          "stochastic");
  private static final int MAX_TERMS = 2_000_000;

  final Operators operators;
  private final Roles roles;
  private final CinText text;
  private final Map<String, String> names = new HashMap<>();
  private final Set<String> underWay = new HashSet<>();
  private int terms;

  /**
   * Whether the formula at hand may be read before the start, of a model whose first values read
   * the time.
   */
  private boolean beforeStart;

  /** Whether the formula at hand is read at an earlier time. */
  private boolean delayed;

  Maths(Roles roles, CinText text) {
    this.roles = roles;
    this.text = text;
    text.reserve(roles.values.keySet());
    text.reserve(BUILT_IN);
    operators = new Operators(number(Double.NaN));
  }

  /** Returns a name of the text's own, the same each time. */
  String derived(String id, String suffix) {
    return CinText.name(
        names.computeIfAbsent(id + " " + suffix, key -> text.fresh(id + "_" + suffix)));
  }

  String name(String id) {
    return BUILT_IN.contains(id) ? derived(id, "") : CinText.name(id);
  }

  String functionName(String id) {
    return Operators.WORDS.contains(id) ? derived(id, "") : CinText.name(id);
  }

  /** A column named infinity or nan would hide the built-in value. */
  Code number(double value) {
    String written = CinText.number(value);
    return roles.values.containsKey(written.replace("-", ""))
        ? new Code(CinText.number(Math.signum(Double.isNaN(value) ? 0 : value)) + " / 0", Code.SUM)
        : new Code(written, value < 0 ? Code.SIGN : Code.ATOM);
  }

  Code size(SBase species) {
    return Code.atom(name(((Species) species).getCompartment()));
  }

  /** Returns what turns the value of an id in a formula into its value in the text. */
  Code scale(SBase element) {
    return roles.isConcentration(element) ? size(element) : Code.ONE;
  }

  Code value(String id, SBase reader) {
    SBase element = roles.find(SBase.class, id, reader);
    if (hasRuledConcentration(element)) {
      return Code.atom(derived(id, "concentration"));
    }
    // A compartment's first size may read a concentration in it, whose amount needs that size.
    if (reader instanceof InitialAssignment
        && roles.isConcentration(element)
        && roles.starts.containsKey(((Species) element).getCompartment())) {
      InitialAssignment given = roles.starts.get(id);
      if (given != null || ((Species) element).isSetInitialConcentration()) {
        return given != null
            ? guarded("start " + id, reader, () -> of(given))
            : number(((Species) element).getInitialConcentration());
      }
    }
    return Code.atom(name(id)).over(scale(element));
  }

  /** Tells whether a rule gives a species' concentration, from which its amount then follows. */
  boolean hasRuledConcentration(SBase element) {
    return roles.isConcentration(element)
        && (roles.rates.containsKey(element.getId())
            || roles.assignments.containsKey(element.getId()));
  }

  Code of(MathContainer owner) {
    return of(Bound.of(owner));
  }

  Code of(Bound formula) {
    Bound bound = formula.resolved();
    ASTNode node = bound.node();
    if (++terms > MAX_TERMS) {
      throw roles.screen.fault(
          bound.owner(),
          "written out, the formulas have more than " + MAX_TERMS + " terms",
          "give a part that repeats a rule of its own");
    }
    return switch (node.getType()) {
      case INTEGER, REAL -> number(node.getReal());
      case CONSTANT_E -> Code.atom("exp(1)");
      case CONSTANT_PI -> Code.atom("pi");
      case CONSTANT_TRUE, CONSTANT_FALSE ->
          Operators.truth(node.getType() == ASTNode.Type.CONSTANT_TRUE);
      case NAME_TIME -> Code.atom("time");
      case NAME_AVOGADRO -> Code.atom("6.02214179e23");
      case NAME ->
          bound.locals().containsKey(node.getName())
              ? Code.atom(bound.locals().get(node.getName()))
              : beforeStart
                  ? earlier(node.getName(), bound.owner())
                  : value(node.getName(), bound.owner());
      case FUNCTION_DELAY -> delay(bound);
      case FUNCTION_RATE_OF -> delayed ? levelBeforeStart(bound) : rateOf(bound);
      case FUNCTION -> call(bound);
      default ->
          operators
              .apply(Operators.nameOf(node), bound.operands().stream().map(this::of).toList())
              .orElseThrow(
                  () ->
                      roles.screen.fault(
                          bound.owner(),
                          "'"
                              + Operators.nameOf(node)
                              + "' cannot take "
                              + node.getChildCount()
                              + " values here",
                          "mend the formula"));
    };
  }

  private Code delay(Bound call) {
    if (call.operands().size() != 2) {
      throw roles.screen.fault(call.owner(), "delay takes a value and a time", "mend the formula");
    }
    boolean outer = beforeStart;
    boolean outerDelayed = delayed;
    delayed = true;
    beforeStart = roles.starts.keySet().stream().anyMatch(id -> !roles.isFixed(id));
    Code value = of(call.operands().get(0));
    beforeStart = outer;
    delayed = outerDelayed;
    return Code.call("delayed", List.of(value, of(call.operands().get(1))));
  }

  /** In SBML an initial assignment holds at every time before the start. */
  private Code earlier(String id, SBase reader) {
    MathContainer rule =
        roles.assignments.containsKey(id) ? roles.assignments.get(id) : roles.starts.get(id);
    if (rule == null || roles.isFixed(id)) {
      return value(id, reader);
    }
    Code given = guarded("earlier " + id, reader, () -> of(rule));
    return roles.assignments.containsKey(id)
        ? given
        : new Code(
            "if time < 0 then " + given.within(Code.LOGIC) + " else " + value(id, reader).text(),
            Code.CHOICE);
  }

  /** The rate of an argument is that of what the caller names, so such a call is written out. */
  private Code call(Bound call) {
    Bound body = inlined(call);
    return readsRate(body.node(), new HashSet<>())
        ? guarded(
            "function " + call.node().getName() + call.node().hashCode(),
            call.owner(),
            () -> of(body))
        : Code.call(
            functionName(call.node().getName()), call.operands().stream().map(this::of).toList());
  }

  boolean readsRate(ASTNode node, Set<String> seen) {
    FunctionDefinition called =
        node.getType() == ASTNode.Type.FUNCTION && seen.add(node.getName())
            ? roles.model.getFunctionDefinition(node.getName())
            : null;
    return node.getType() == ASTNode.Type.FUNCTION_RATE_OF
        || node.getChildren().stream().anyMatch(child -> readsRate(child, seen))
        || (called != null && called.isSetMath() && readsRate(called.getMath(), seen));
  }

  /** Returns the body of the function that a formula calls, with the call's arguments. */
  Bound inlined(Bound call) {
    FunctionDefinition function = roles.model.getFunctionDefinition(call.node().getName());
    List<Bound> operands = call.operands();
    if (function == null
        || !function.isSetMath()
        || function.getMath().getChildCount() != operands.size() + 1) {
      throw roles.screen.fault(
          call.owner(),
          "there is no function '" + call.node().getName() + "' of " + operands.size() + " values",
          "define it, or mend the call");
    }
    Map<String, Bound> arguments = new HashMap<>();
    for (int i = 0; i < operands.size(); i++) {
      arguments.put(function.getMath().getChild(i).getName(), operands.get(i));
    }
    return new Bound(function.getMath().getChild(operands.size()), function, Map.of(), arguments);
  }

  private Code guarded(String what, SBase owner, Supplier<Code> work) {
    if (!underWay.add(what)) {
      throw roles.screen.fault(owner, "this formula depends on itself", "break the cycle");
    }
    Code code = work.get();
    underWay.remove(what);
    return code;
  }

  /** Before the start a value is held, so its rate there is 0. */
  private Code levelBeforeStart(Bound call) {
    return new Code("if time < 0 then 0 else " + rateOf(call).text(), Code.CHOICE);
  }

  private Code rateOf(Bound call) {
    Bound target = call.operands().size() == 1 ? call.operands().get(0).resolved() : call;
    if (target.node().getType() != ASTNode.Type.NAME) {
      throw roles.screen.fault(
          call.owner(), "rateOf takes one id", "name a species, a compartment or a parameter");
    }
    return target.locals().containsKey(target.node().getName())
        ? Code.ZERO
        : rateOf(target.node().getName(), call.owner());
  }

  private Code rateOf(String id, SBase reader) {
    SBase element = roles.find(SBase.class, id, reader);
    if (roles.assignments.containsKey(id)) {
      throw roles.screen.fault(
          reader,
          "SBML does not define rateOf for '" + id + "', which has an assignment rule",
          "write out its derivative");
    }
    if (roles.rates.containsKey(id)) {
      return guarded(id, reader, () -> of(Objects.requireNonNull(roles.rates.get(id))));
    }
    Code change = element instanceof Species species ? change(species) : Code.ZERO;
    Code growth =
        roles.isConcentration(element)
            ? rateOf(((Species) element).getCompartment(), reader)
            : Code.ZERO;
    return (growth.equals(Code.ZERO) ? change : change.minus(value(id, reader).times(growth)))
        .over(scale(element));
  }

  /** Returns the rate at which reactions change a species' amount. */
  Code change(Species species) {
    Code sum = Code.ZERO;
    for (Roles.Participant part : roles.parts.getOrDefault(species.getId(), List.of())) {
      Code term = stoichiometry(part.reference()).times(Code.atom(name(part.reaction().getId())));
      sum = part.sign() > 0 ? sum.plus(term) : sum.minus(term);
    }
    String factor = conversionFactor(species);
    return factor.isEmpty() || sum.equals(Code.ZERO) ? sum : value(factor, species).times(sum);
  }

  String conversionFactor(Species species) {
    return species.isSetConversionFactor()
        ? species.getConversionFactor()
        : roles.model.isSetConversionFactor() ? roles.model.getConversionFactor() : "";
  }

  private Code stoichiometry(SpeciesReference reference) {
    return reference.isSetId() ? Code.atom(name(reference.getId())) : written(reference);
  }

  /** Returns a stoichiometry as its own element gives it. */
  @SuppressWarnings("deprecation") // Level 2 has no other way to give a formula.
  Code written(SpeciesReference reference) {
    return reference.isSetStoichiometryMath() && reference.getStoichiometryMath().isSetMath()
        ? of(reference.getStoichiometryMath())
        : number(reference.isSetStoichiometry() ? reference.getStoichiometry() : 1);
  }
}
