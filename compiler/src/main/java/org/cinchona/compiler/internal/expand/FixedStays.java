package org.cinchona.compiler.internal.expand;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.jspecify.annotations.Nullable;

/**
 * Finds the joint states in which an {@code after exactly} timer runs. Every way into, between and
 * out of them gets a hidden counter, from which a run learns whose timer is where.
 */
final class FixedStays {
  /** A state of one axis, in which a timer runs. */
  private record Timed(String population, int axis, int state) {}

  private record Way(Variable from, @Nullable Variable to) {}

  /** All that is known of one timer. */
  private static final class Timer {
    final Span span;
    final Map<Variable, Node> lengths = new HashMap<>();
    final Map<Variable, Variable> entries = new LinkedHashMap<>();
    final Map<Way, Variable> ways = new LinkedHashMap<>();
    final Map<Variable, List<Expanded.Transition>> exits = new HashMap<>();

    Timer(Span span) {
      this.span = span;
    }
  }

  private final Map<Timed, Timer> timers = new LinkedHashMap<>();
  private final Map<String, JointStateSpace> spaces;

  private final Nodes nodes;
  private final Diagnostics diagnostics;

  FixedStays(
      Map<String, JointStateSpace> spaces,
      StateVariables stateVariables,
      Nodes nodes,
      Diagnostics diagnostics) {
    this.spaces = spaces;

    this.nodes = nodes;
    this.diagnostics = diagnostics;
    spaces.values().forEach(space -> find(space.population));
    Set<Variable> timed = new HashSet<>();
    timers.forEach(
        (state, timer) -> {
          for (long joint :
              stateVariables.inState(state.population(), state.axis(), state.state())) {
            Variable variable = stateVariables.state(state.population(), joint);
            timer.entries.put(variable, counter(state, variable, "into " + variable.name()));
          }
          timer.entries.keySet().stream()
              .filter(timed::contains)
              .findFirst()
              .ifPresent(
                  both ->
                      diagnostics.report(
                          Code.TWO_TIMERS,
                          timer.span,
                          "in "
                              + both.name()
                              + " two 'after exactly' timers run at once, and they are taken to be"
                              + " unrelated",
                          "that is wrong only if one transition starts both, or one axis acts on"
                              + " the other; 'after ... in N stages' needs no such assumption"));
          timed.addAll(timer.entries.keySet());
        });
  }

  private void find(Elaborated.Population population) {
    Map<List<Integer>, Span> declared = new HashMap<>();
    for (Elaborated.DeclaredTransition exit : population.clocks()) {
      if (exit.cue().exact()) {
        Elaborated.Move move = exit.moves().get(0);
        move.from().stream()
            .forEach(
                state -> {
                  timers.computeIfAbsent(
                      new Timed(population.name(), move.axis(), state),
                      key -> new Timer(exit.span()));
                  Span first =
                      declared.putIfAbsent(
                          List.of(exit.stratum(), move.axis(), state), exit.span());
                  if (first != null) {
                    diagnostics.report(
                        Code.DUPLICATE,
                        exit.span(),
                        "this state already has a fixed stay, at " + first,
                        "write one such transition for the state, with a split for its outcomes");
                  }
                });
      }
    }
  }

  private Variable counter(Timed state, Variable of, String what) {
    boolean continuous = space(state).population.continuous();
    return Variable.alone(
        "\"timer " + (state.axis() + 1) + "\" " + what,
        continuous ? Variable.Kind.CONTINUOUS : Variable.Kind.COUNTER,
        false,
        of.indices());
  }

  private JointStateSpace space(Timed state) {
    return Objects.requireNonNull(spaces.get(state.population()));
  }

  private Timer timerOf(Elaborated.DeclaredTransition exit, Variable source) {
    return timers.entrySet().stream()
        .filter(
            entry ->
                entry.getKey().axis() == exit.moves().get(0).axis()
                    && entry.getValue().entries.containsKey(source))
        .findFirst()
        .orElseThrow()
        .getValue();
  }

  /** Takes the rate of a fixed stay, as those in a joint state read it. */
  void setRate(Elaborated.DeclaredTransition exit, Variable source, Node rate) {

    timerOf(exit, source)
        .lengths
        .put(
            source,
            rate.op() == Op.DIVIDE && rate.arg(0) == nodes.one
                ? rate.arg(1)
                : nodes.divide(nodes.one, rate));
  }

  void addExit(
      Elaborated.DeclaredTransition exit, Variable source, Expanded.Transition transition) {
    timerOf(exit, source).exits.computeIfAbsent(source, key -> new ArrayList<>()).add(transition);
  }

  /** Returns some counters, and those of the timers that a transition starts, carries or stops. */
  List<Variable> withCounters(
      List<Variable> counters,
      Elaborated.DeclaredTransition transition,
      @Nullable Variable source,
      Choices.Choice[] drawn,
      @Nullable Variable target) {
    if (timers.isEmpty()) {
      return counters;
    }
    List<Variable> all = new ArrayList<>(counters);
    timers.forEach(
        (state, timer) -> {
          boolean was = timer.entries.containsKey(source);
          boolean is = timer.entries.containsKey(target);
          boolean drew =
              (was || is)
                  && Arrays.stream(drawn)
                      .anyMatch(
                          choice ->
                              choice.axis() == state.axis()
                                  && choice.target() != Elaborated.Branch.STAY);
          if (is && (!was || drew)) {
            all.add(timer.entries.get(target));
          }
          boolean ownExit =
              transition.cue().exact() && transition.moves().get(0).axis() == state.axis();
          if (source != null && was && !ownExit && (drew || !source.equals(target))) {
            Variable to = is && !drew ? target : null;
            all.add(
                timer.ways.computeIfAbsent(
                    new Way(source, to),
                    key ->
                        counter(
                            state,
                            source,
                            source.name() + (to == null ? " out" : " to " + to.name()))));
          }
        });
    return all;
  }

  List<Variable> counters() {
    return timers.values().stream()
        .flatMap(
            timer -> Stream.concat(timer.entries.values().stream(), timer.ways.values().stream()))
        .toList();
  }

  /** Returns a stay for each group of joint states among which a timer can be carried. */
  List<Expanded.Stay> stays() {
    List<Expanded.Stay> stays = new ArrayList<>();
    for (Timer timer : timers.values()) {
      Map<Variable, List<Variable>> neighbours = new HashMap<>();
      Map<Variable, List<Expanded.Passage>> passages = new HashMap<>();
      timer.ways.forEach(
          (way, counter) -> {
            passages
                .computeIfAbsent(way.from(), key -> new ArrayList<>())
                .add(new Expanded.Passage(way.from(), way.to(), counter));
            if (way.to() != null) {
              neighbours.computeIfAbsent(way.from(), key -> new ArrayList<>()).add(way.to());
              neighbours.computeIfAbsent(way.to(), key -> new ArrayList<>()).add(way.from());
            }
          });
      Set<Variable> seen = new HashSet<>();
      for (Variable first : timer.entries.keySet()) {
        List<Variable> group = new ArrayList<>(seen.add(first) ? List.of(first) : List.of());
        for (int i = 0; i < group.size(); i++) {
          group.addAll(
              neighbours.getOrDefault(group.get(i), List.of()).stream().filter(seen::add).toList());
        }
        if (!group.isEmpty()) {
          stays.add(
              new Expanded.Stay(
                  group,
                  group.stream()
                      .map(
                          state ->
                              timer.lengths.getOrDefault(
                                  state, nodes.literal(Double.POSITIVE_INFINITY)))
                      .toList(),
                  group.stream().map(timer.entries::get).toList(),
                  group.stream()
                      .flatMap(state -> passages.getOrDefault(state, List.of()).stream())
                      .toList(),
                  group.stream()
                      .flatMap(state -> timer.exits.getOrDefault(state, List.of()).stream())
                      .toList(),
                  timer.span));
        }
      }
    }
    return stays;
  }
}
