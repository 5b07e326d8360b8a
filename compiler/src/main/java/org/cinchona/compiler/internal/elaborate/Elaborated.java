package org.cinchona.compiler.internal.elaborate;

import java.time.DayOfWeek;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.FreeIndices;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.compiler.internal.load.TableRead;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.MemberClasses;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.ObservationDistribution;
import org.cinchona.runtime.internal.model.OutputKind;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.model.Subscript;
import org.cinchona.runtime.internal.model.Unit;
import org.cinchona.runtime.internal.time.RowPeriod;
import org.jspecify.annotations.Nullable;

/**
 * A model whose names and units are right, with its sets written out. Its expressions may still
 * test individuals and count by condition.
 *
 * @param definitions the value of each parameter that has one, before any scenario
 * @param classes the members of the set that stays an index. Each class is written out once.
 */
public record Elaborated(
    String name,
    String doc,
    boolean checksUnits,
    List<Param> parameters,
    Map<Param, Definition> definitions,
    List<Scenario> scenarios,
    List<Population> populations,
    List<Compartment> pools,
    List<Reaction> reactions,
    List<Output> outputs,
    List<Prior> priors,
    List<Accrual> accruals,
    List<Bound> bounds,
    Dynamics dynamics,
    List<Observation> observations,
    List<String> distances,
    Settings settings,
    SteadyStart start,
    List<Target> targets,
    List<TableRead> tableReads,
    MemberClasses classes,
    List<String> memberLabels) {

  /** Separates a state from the number of one of its hidden stages. No model can spell it. */
  public static final String STAGE = "#";

  /**
   * The points of a series. {@code limited} names the series if a run may not leave their range.
   * They come {@code lag} later than it says.
   */
  public record Corners(String limited, Span span, Node lag) {}

  /** What a run starts from. {@code totals} are the integrals, which start at 0 all the same. */
  public record SteadyStart(StartTables.Kind kind, Node period, List<Node> totals, Span span) {}

  /** A parameter's range, in which two sides must be equal some days after the start. */
  public record Target(
      Param parameter, Node low, Node high, Node left, Node right, Node time, Span span) {
    public Target map(UnaryOperator<Node> change) {
      return new Target(parameter, low, high, change.apply(left), change.apply(right), time, span);
    }

    public Stream<Node> formulas() {
      return Stream.of(low, high, left, right, time);
    }
  }

  /** The distribution that a parameter declares. */
  public record Prior(
      Param parameter, Distribution distribution, List<Node> arguments, Span span) {}

  /**
   * Data for each instance, and the formulas that compare them with the model. See {@link
   * ModelTables.Observation}.
   */
  public record Observation(
      IndexedName name,
      ObservationDistribution distribution,
      List<List<ModelTables.Point>> points,
      Node observed,
      List<Node> arguments,
      Node logDensity,
      Span span,
      FreeIndices indices) {
    public Observation map(UnaryOperator<Node> change) {
      return new Observation(
          name,
          distribution,
          points,
          observed,
          arguments.stream().map(change).toList(),
          change.apply(logDensity),
          span,
          indices);
    }

    public Stream<Node> formulas() {
      return Stream.concat(arguments.stream(), Stream.of(observed, logDensity));
    }
  }

  /** A total that grows by a price for each event, or for each day of each individual counted. */
  public record Accrual(Variable total, Node price, Node quantity, boolean perEvent) {}

  /**
   * What makes a transition happen, if not its rate.
   *
   * @param event the event that it follows, or nothing
   * @param share whether it leaves a junction
   * @param total whether the event moves a set number
   * @param exact whether it ends a stay of a fixed length, which is 1 over its rate
   */
  public record Cue(String event, boolean share, boolean total, boolean exact) {
    public static final Cue RATE = new Cue("", false, false, false);
  }

  /** One parameter, for one member where it has a subscript. See {@link ModelTables.Parameter}. */
  public record Param(
      String base,
      List<String> members,
      String doc,
      Unit unit,
      double scale,
      boolean plain,
      Span span,
      FreeIndices indices)
      implements FreeIndices.Holder {
    static Param hidden(String name, Span span) {
      return hidden(name, span, FreeIndices.NONE);
    }

    public static Param hidden(String name, Span span, FreeIndices indices) {
      return new Param(name, List.of(), "", Unit.NONE, 1, false, span, indices);
    }

    /** Returns the parameters that some formulas read directly. */
    public static List<Param> allUnder(Collection<Node> formulas) {
      return Rewriter.allUnder(formulas, node -> node.reads(Node.Reads.PARAMETER)).stream()
          .filter(node -> node.op() == Op.PARAMETER)
          .map(node -> node.detail(Param.class))
          .toList();
    }

    public IndexedName id() {
      return new IndexedName(base, members);
    }

    /** Returns the parameter that is 1 while an interaction is on. No model can spell its name. */
    public static Param switchOf(Name interaction) {
      return hidden("with " + interaction, interaction.span());
    }

    @Override
    public String toString() {
      return members.isEmpty() ? base : base + "[" + String.join(", ", members) + "]";
    }
  }

  /** A value, and where it was given. */
  public record Definition(Node value, Span span) {}

  /** A scenario with all that it inherits, and the interactions that it switches off. */
  public record Scenario(
      String name, String doc, Map<Param, Definition> definitions, Set<String> without) {}

  /** A fixed value's range. A parameter's fault is shown where its value was given. */
  public record Bound(
      Node value,
      Node low,
      Node high,
      double slack,
      Code code,
      String what,
      String fix,
      Span span) {}

  /** One axis of a population: its name, which is a member or {@code self}, and its states. */
  public record Axis(String name, List<String> states) {
    /** Returns a state as it was declared, without the number of a hidden stage. */
    public String declared(int state) {
      return states.get(state).split(STAGE, 2)[0];
    }

    /** Returns the positions of each declared state. */
    public Map<String, BitSet> stagesByState() {
      Map<String, BitSet> stages = new LinkedHashMap<>();
      IntStream.range(0, states.size())
          .forEach(
              state -> stages.computeIfAbsent(declared(state), name -> new BitSet()).set(state));
      return stages;
    }
  }

  /** One way that a move can end on its axis. */
  public record Branch(int target, Node probability) {
    public static final int DEAD = -1;
    public static final int STAY = -2;
  }

  /**
   * A move on one axis. Axis -1 is the individual as a whole, and the one after the last its
   * stratum.
   */
  public record Move(int axis, BitSet from, Node guard, List<Branch> branches, Span span) {}

  /**
   * One clock of an individual, or a birth, whose rate is a total.
   *
   * @param name the declared name, which the clocks of several axes share
   * @param label the name in messages, with its population and members
   * @param stratum the stratum whose individuals have it
   * @param total what is written for all together, where the rate is a share of that
   * @param partner the population that it meets, or nothing
   * @param among the test of a stratum that a partner must meet
   */
  public record DeclaredTransition(
      String name,
      String label,
      int stratum,
      boolean birth,
      Node rate,
      @Nullable Node total,
      String partner,
      Node among,
      List<Move> moves,
      Cue cue,
      Span span,
      Reach reach) {}

  /**
   * The members of the index that a transition reaches.
   *
   * @param destination where it leads, if not to the individual's own
   * @param partners whose individuals it meets, if not everyone's
   */
  public record Reach(Subscript destination, Subscript partners) {
    public static final Reach OWN = new Reach(Subscript.UNUSED, Subscript.UNUSED);
  }

  /**
   * How the index divides a population.
   *
   * @param place its place among the population's sets, or -1
   * @param added whether an extension adds it
   * @param indices those of each stratum
   */
  public record Division(int place, boolean added, List<FreeIndices> indices) {}

  /**
   * A parameter whose value is computed from others, so that an interaction can reach through it.
   *
   * @param choice the number of the formula in force, from 1; or 0 where a plain value is given
   */
  public record Derived(Param parameter, Param choice, List<Node> formulas) {}

  /** A rule that changes a parameter for some individuals. */
  public record Change(Param parameter, Node guard, boolean multiplies, Node value, Span span) {}

  /** One {@code when} of an interaction. {@code active} is 0 where a scenario switches it off. */
  public record When(
      String interaction,
      Node active,
      Node condition,
      List<Change> changes,
      List<Move> moves,
      Span span) {}

  /** The start: a size, and for each axis the share in each state that is named. */
  public record Initial(
      int stratum, Node size, List<Map<Integer, Node>> shares, boolean counts, Span span) {}

  /**
   * A population with all that extends it.
   *
   * @param addedStrata into how many its extensions divide each of its own strata
   * @param declared where each state is listed
   */
  public record Population(
      String name,
      boolean continuous,
      List<Axis> axes,
      List<String> strata,
      List<Integer> setSizes,
      int addedStrata,
      Division division,
      Map<String, Span> declared,
      List<Initial> initials,
      List<DeclaredTransition> clocks,
      List<When> rules,
      Map<Param, Derived> derived,
      Span span) {}

  /** A compartment. */
  public record Compartment(IndexedName name, Variable variable, Node initial, Span span) {}

  /** A reaction, with its rate as a total. {@code net} holds where that may have either sign. */
  public record Reaction(
      String name,
      Map<Variable, Integer> left,
      Map<Variable, Integer> right,
      Node flux,
      boolean total,
      Node net,
      Cue cue,
      Span span) {}

  /**
   * The firings that {@code events} counts.
   *
   * @param population nothing for a reaction
   * @param transition nothing for all of the population's
   * @param strata where the individual must be, or none for a reaction
   * @param axis -1 for any
   * @param to the states that must be drawn, or none for any
   * @param where what the individual must meet before the move
   */
  public record Events(
      String population,
      String transition,
      BitSet strata,
      int axis,
      Set<String> to,
      Node where,
      String label,
      FreeIndices indices)
      implements FreeIndices.Holder {
    @Override
    public String toString() {
      return label;
    }
  }

  /** A column of the results. See {@link ModelTables.Output}. */
  public record Output(
      IndexedName name,
      String doc,
      List<String> labels,
      IndexedName group,
      Unit unit,
      boolean whole,
      OutputKind kind,
      Node value,
      FreeIndices indices) {
    Output(
        IndexedName name,
        String doc,
        List<Member> members,
        Unit unit,
        OutputKind kind,
        Node value) {
      this(
          name,
          doc,
          Member.labels(members),
          name,
          unit,
          false,
          kind,
          value,
          Indexing.indicesOf(members));
    }
  }

  /**
   * The {@code simulate} settings. {@code times} holds those of until, every, step and discount
   * that are given.
   */
  public record Settings(
      Map<String, Node> times,
      int runs,
      long seed,
      EngineKind engine,
      RowPeriod by,
      DayOfWeek weeks,
      ModelTables.TimeAxis axis,
      ModelTables.Goals goals,
      Span span) {}
}
