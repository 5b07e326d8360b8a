package org.cinchona.compiler.internal;

import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.elaborate.Elaborator;
import org.cinchona.compiler.internal.elaborate.Partition;
import org.cinchona.compiler.internal.expand.Expander;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.compiler.internal.load.Loader;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.compiler.internal.resolve.Resolver;
import org.cinchona.compiler.internal.type.Typed;
import org.cinchona.compiler.internal.type.Typer;
import org.cinchona.grammar.internal.CompileException;
import org.cinchona.grammar.internal.Diagnostic;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Source;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.MemberClasses;
import org.jspecify.annotations.Nullable;

/**
 * Writes the members of the index out, as far as a model needs: not at all, into classes, or each
 * on its own. The phases are the same every time, and only the classes differ.
 */
final class Unroll {
  /**
   * These errors may come of taking members together whose conditions or values would tell them
   * apart.
   */
  private static final Set<Code> OF_THE_BLOCK =
      EnumSet.of(
          Code.CYCLE,
          Code.CONFLICTING_RULES,
          Code.OVERLAPPING_MOVES,
          Code.MISSING_VALUE,
          Code.ORDER_DEPENDENT_RULES,
          Code.LOOPING_RULES);

  private static final Set<Code> LIMITS =
      EnumSet.of(Code.TOO_MANY_STATES, Code.TOO_MANY_TRANSITIONS);

  /** So many members are soon written out for the sake of a message. */
  private static final int FEW = 50;

  private final Location root;
  private @Nullable Partition partition;

  private Unroll(Location root) {
    this.root = root;
  }

  /** Writes out every member of every set. */
  static Attempt wholly(Location root) {
    return new Unroll(root).attempt(false);
  }

  static Attempt asLittleAsNeeded(Location root) {
    Unroll unroll = new Unroll(root);
    try {
      return unroll.attempt(true);
    } catch (Unlike unlike) {
      return unroll.writtenOut(unroll.differenceOf(unlike), List.of());
    } catch (CompileException errors) {
      return unroll.after(errors);
    }
  }

  /** Goes round until the members of each class are alike. */
  private Attempt attempt(boolean indexed) {
    while (true) {
      Diagnostics diagnostics = new Diagnostics();
      Nodes nodes = new Nodes();
      Typed typed =
          Typer.type(
              Resolver.resolve(Loader.load(root, diagnostics), indexed, nodes, diagnostics),
              diagnostics);
      Partition tried = partition == null ? Partition.of(typed.resolved()) : partition;
      partition = tried;
      try {
        Elaborated model = Elaborator.elaborate(typed, tried, nodes, diagnostics);
        if (tried.holds()) {
          return new Attempt(
              typed,
              Expander.expand(model, nodes, diagnostics),
              nodes,
              diagnostics,
              Optional.of(new IndexAccount(tried.classes, tried.differences(), false))
                  .filter(account -> tried.classes.size() > 0));
        }
      } catch (CompileException | Unlike failed) {
        if (tried.holds()) {
          throw failed;
        }
      }
      partition = tried.refined();
    }
  }

  private Partition.Difference differenceOf(Unlike unlike) {
    return new Partition.Difference(
        unlike.span().orElseGet(() -> new Source(root.toString(), "").start()),
        String.valueOf(unlike.getMessage()));
  }

  /**
   * An error is reported as it is for the members written out, which names the very member, unless
   * those are too many.
   */
  private Attempt after(CompileException errors) {
    if (partition == null || partition.classes.size() == 0 || isOfSize(errors)) {
      throw errors;
    }
    Diagnostic first = errors.diagnostics().get(0);
    Partition.Difference why =
        new Partition.Difference(
            first.span(), "it holds for each of them alone, but not for all alike");
    if (errors.diagnostics().stream().allMatch(error -> OF_THE_BLOCK.contains(error.code()))) {
      partition = partition.singly(why);
      try {
        return attempt(true);
      } catch (CompileException | Unlike again) {
        return writtenOut(why, errors.diagnostics());
      }
    }
    if (partition.classes.size() > FEW) {
      throw errors;
    }
    return writtenOut(why, errors.diagnostics());
  }

  private static boolean isOfSize(CompileException errors) {
    return errors.diagnostics().stream().anyMatch(error -> LIMITS.contains(error.code()));
  }

  private Attempt writtenOut(Partition.Difference why, List<Diagnostic> errors) {
    MemberClasses classes = Objects.requireNonNull(partition).classes;
    try {
      Attempt whole = wholly(root);
      return new Attempt(
          whole.typed(),
          whole.expanded(),
          whole.nodes(),
          whole.diagnostics(),
          Optional.of(new IndexAccount(classes, List.of(why), true)));
    } catch (CompileException failed) {
      if (!isOfSize(failed)) {
        throw failed;
      }
      throw new CompileException(
          !errors.isEmpty()
              ? errors
              : List.of(
                  new Diagnostic(
                      Code.TOO_MANY_TRANSITIONS,
                      why.span(),
                      "the "
                          + classes.size()
                          + " members of '"
                          + classes.set()
                          + "' must be written out one by one, because "
                          + why.reason()
                          + "; and then "
                          + failed.diagnostics().get(0).cause(),
                      "write this line so that it is the same for every member, or use fewer"
                          + " members")));
    }
  }
}
