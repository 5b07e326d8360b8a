package org.cinchona.compiler.internal.ir;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.GaussHermite;

/** The functions of numbers. The compiler folds with the very methods that generated code calls. */
public enum Builtin {
  LN("ln", Math.class, "log", Math::log),
  LOG("log", Math.class, "log", Math::log),
  LOG10("log10", Math.class, "log10", Math::log10),
  LOG2("log2", Functions.class, "log2", Functions::log2),
  LOG1P("log1p", Math.class, "log1p", Math::log1p),
  EXP("exp", Math.class, "exp", Math::exp),
  EXPM1("expm1", Math.class, "expm1", Math::expm1),
  SQRT("sqrt", Math.class, "sqrt", Math::sqrt),
  SIN("sin", Math.class, "sin", Math::sin),
  COS("cos", Math.class, "cos", Math::cos),
  TAN("tan", Math.class, "tan", Math::tan),
  ASIN("asin", Math.class, "asin", Math::asin),
  ACOS("acos", Math.class, "acos", Math::acos),
  ATAN("atan", Math.class, "atan", Math::atan),
  SINH("sinh", Math.class, "sinh", Math::sinh),
  COSH("cosh", Math.class, "cosh", Math::cosh),
  TANH("tanh", Math.class, "tanh", Math::tanh),
  ERF("erf", Functions.class, "erf", Functions::erf),
  NORMAL_CDF("normal_cdf", Functions.class, "normalCdf", Functions::normalCdf),
  LGAMMA("lgamma", Functions.class, "lgamma", Functions::lgamma),
  ABS("abs", Math.class, "abs", (double x) -> Math.abs(x)),
  SIGN("sign", Math.class, "signum", (double x) -> Math.signum(x)),
  FLOOR("floor", Math.class, "floor", Math::floor),
  CEIL("ceil", Math.class, "ceil", Math::ceil),
  ROUND("round", Functions.class, "round", Functions::round),
  MIN("min", Math.class, "min", (a, b) -> Math.min(a, b)),
  MAX("max", Math.class, "max", (a, b) -> Math.max(a, b)),
  MOD("mod", Functions.class, "mod", Functions::mod),
  ATAN2("atan2", Math.class, "atan2", Math::atan2),
  POW("pow", Math.class, "pow", Math::pow),
  HERMITE_NODE("hermite_node", GaussHermite.class, "node", GaussHermite::node),
  HERMITE_WEIGHT("hermite_weight", GaussHermite.class, "weight", GaussHermite::weight),
  /**
   * The compiler's own, like those after it. Their words are no names, so no model can call them.
   */
  PRESENT("<present>", Functions.class, "present", Functions::present),
  FORGIVEN("<forgiven>", Functions.class, "forgiven", Functions::forgiven),
  LOG_RISING("<log rising>", Functions.class, "logRisingOverPower", Functions::logRisingOverPower),
  LOG_RISING_SLOPE(
      "<log rising slope>", Functions.class, "logRisingSlope", Functions::logRisingSlope),
  DIGAMMA("<digamma>", Functions.class, "digamma", Functions::digamma),
  SHARED("<shared>", Functions.class, "shared", Functions::shared);

  private final String word;
  private final Class<?> owner;
  private final String method;
  private final int arity;

  @SuppressWarnings("ImmutableEnumChecker") // Each is a pure function.
  private final DoubleBinaryOperator function;

  Builtin(String word, Class<?> owner, String method, DoubleUnaryOperator function) {
    this(word, owner, method, 1, (x, unused) -> function.applyAsDouble(x));
  }

  Builtin(String word, Class<?> owner, String method, DoubleBinaryOperator function) {
    this(word, owner, method, 2, function);
  }

  Builtin(String word, Class<?> owner, String method, int arity, DoubleBinaryOperator function) {
    this.word = word;
    this.owner = owner;
    this.method = method;
    this.arity = arity;
    this.function = function;
  }

  public static Optional<Builtin> named(String word) {
    return Arrays.stream(values()).filter(builtin -> builtin.word.equals(word)).findFirst();
  }

  public String word() {
    return word;
  }

  public Class<?> owner() {
    return owner;
  }

  public String method() {
    return method;
  }

  public int arity() {
    return arity;
  }

  double apply(double[] arguments) {
    return function.applyAsDouble(arguments[0], arguments[arity - 1]);
  }
}
