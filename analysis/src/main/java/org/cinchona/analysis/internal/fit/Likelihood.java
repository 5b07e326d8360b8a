package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.Blueprint;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Script;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.random.Draws;
import org.cinchona.runtime.internal.run.Course;
import org.cinchona.runtime.internal.run.Setup;
import org.cinchona.runtime.internal.step.FixedStepper;

/** The likelihood of the data at one set of values, from the model's generated formulas. */
final class Likelihood {
  /** As many tries at one run as a plain run makes. */
  private static final int MAX_TRIES = 1000;

  private final Timetable timetable;
  private final LinkedModel model;
  private final Course course;
  private final Switches switches;
  private final double[] slots;
  private final double until;

  /** The length of a fixed step, or 0. */
  private final double step;

  /** The growth that the course adds up, and what that was in the stretch up to each instant. */
  private double[] growth;

  private final NavigableMap<Double, double[]> growths = new TreeMap<>();

  Likelihood(Setup setup, Timetable timetable) {
    this.timetable = timetable;
    model = setup.model();
    course = setup.newCourse();
    switches = new Switches(setup.network(), setup.options().until());
    slots = setup.network().start().clone();
    until = setup.options().until();
    step = model.script().steps().fixed() ? setup.options().step() : 0;
    growth = new double[timetable.growing.length];
  }

  /** Makes one run, and returns the logarithm. The listener sees each point's arguments. */
  double ofRun(long seed, boolean medians, BiConsumer<Timetable.Visit, double[]> listener) {
    if (medians) {
      course.takeMedians();
    }
    growth = medians ? course.stepper().followGrowth(timetable.growing) : growth;
    int run = 1;
    while (!medians && mayReject() && isRejected(seed, run) && run < MAX_TRIES) {
      run++;
    }
    course.start(seed, run);
    double[] marks = newMarks();
    double sum = 0;
    for (List<Timetable.Visit> instant : timetable.instants) {
      sum += advance(instant, marks, listener);
    }
    return sum;
  }

  /**
   * After the timetable's marks come, under fixed steps, the slots at the start of the last step.
   */
  private double[] newMarks() {
    return new double[timetable.marks + (step > 0 ? model.slots().firstParameter() : 0)];
  }

  private boolean mayReject() {
    return model.script().events().stream().anyMatch(event -> rejects(event.actions()));
  }

  private static boolean rejects(List<Script.Action> actions) {
    return actions.stream()
        .anyMatch(
            action ->
                action.verb() == Script.Verb.REJECT
                    || rejects(action.body())
                    || rejects(action.otherwise()));
  }

  private boolean isRejected(long seed, long run) {
    course.start(seed, run);
    course.advanceTo(until);
    return isRejected();
  }

  private boolean isRejected() {
    Script.Action ending = course.ending();
    return ending != null && ending.verb() == Script.Verb.REJECT;
  }

  /**
   * Puts the state at a time in the slots. Within a fixed step, the variables move in a straight
   * line.
   */
  private void moveTo(double time, double[] marks) {
    int size = model.slots().firstParameter();
    double share = step > 0 ? time / step - Math.floor(time / step + FixedStepper.SLACK) : 0;
    double start = time - share * step;
    course.advanceTo(time);
    boolean within = share > FixedStepper.SLACK;
    if (within && Math.abs(course.time() - start) < step / 2) {
      System.arraycopy(course.values(), 0, marks, timetable.marks, size);
      course.advanceTo(start + step);
    }
    within &= course.time() > time;
    System.arraycopy(
        within ? marks : course.values(), within ? timetable.marks : 0, slots, 0, size);
    for (int i = 0; within && i < model.slots().variables(); i++) {
      slots[i] += share * (course.values()[i] - slots[i]);
    }
    slots[model.slots().time()] = within ? time : course.time();
    switches.set(slots[model.slots().time()], slots);
    growths.put(time, growth.clone());
    Arrays.fill(growth, 0);
  }

  private double[] growthIn(Blueprint.Point data) {
    double[] sum = new double[growth.length];
    growths
        .tailMap(data.from() + 1e-6)
        .values()
        .forEach(part -> Arrays.setAll(sum, i -> sum[i] + part[i]));
    return sum;
  }

  /** Goes on to an instant, and returns the logarithm of the density of its points. */
  private double advance(
      List<Timetable.Visit> instant,
      double[] marks,
      BiConsumer<Timetable.Visit, double[]> listener) {
    moveTo(instant.get(0).time(), marks);
    double sum = isRejected() ? Double.NEGATIVE_INFINITY : 0;
    for (Timetable.Visit visit : instant) {
      timetable.evaluate(visit, slots, marks, () -> growthIn(visit.data()));
      if (!visit.opens()) {
        Blueprint.Observation observation =
            model.blueprint().observations().get(visit.observation());
        double[] arguments = new double[observation.arguments().length];
        Arrays.setAll(arguments, i -> slots[observation.arguments()[i]]);
        if (!(slots[observation.logDensity()] < Double.POSITIVE_INFINITY)) {
          throw observation
              .site()
              .fault(
                  "C607",
                  "at "
                      + visit.data().place()
                      + ", "
                      + observation.scatter().word()
                      + Arrays.stream(arguments)
                          .mapToObj(Numbers::brief)
                          .collect(Collectors.joining(", ", "(", ")"))
                      + " is no distribution",
                  "check the values that it reads, and their priors");
        }
        sum += slots[observation.logDensity()];
        listener.accept(visit, arguments);
      }
    }
    return sum;
  }

  /** Returns the logarithm of the bootstrap filter's estimate, which is unbiased. */
  double ofParticles(int count, Draws draws) {
    Course.Pause[] parents = new Course.Pause[count];
    double[][] marks = Stream.generate(this::newMarks).limit(count).toArray(double[][]::new);
    double sum = 0;
    for (int instant = 0; instant < timetable.instants.size(); instant++) {
      long seed = draws.bits();
      Course.Pause[] children = new Course.Pause[count];
      double[] weights = new double[count];
      for (int i = 0; i < count; i++) {
        if (instant == 0) {
          course.start(seed, i);
        } else {
          course.resume(parents[i], seed, i);
        }
        weights[i] = advance(timetable.instants.get(instant), marks[i], (visit, arguments) -> {});
        children[i] = new Course.Pause(course);
      }
      sum += Weights.logSum(weights) - Math.log(count);
      if (sum == Double.NEGATIVE_INFINITY) {
        return sum;
      }
      int[] chosen = Weights.resample(weights, count, draws.uniform());
      double[][] old = marks.clone();
      Arrays.setAll(parents, i -> children[chosen[i]]);
      Arrays.setAll(marks, i -> old[chosen[i]].clone());
    }
    return mayReject() ? sum + logKept(parents, draws) : sum;
  }

  /**
   * A rejected run is made again, so the model is conditional on being kept. Returns the logarithm
   * of the share of particles that last to the end, over the chance that a fresh run does. The
   * tries that a set number of kept runs take are an unbiased estimate of that chance's reciprocal.
   */
  private double logKept(Course.Pause[] particles, Draws draws) {
    long seed = draws.bits();
    int lasting = 0;
    for (int i = 0; i < particles.length; i++) {
      course.resume(particles[i], seed, i);
      course.advanceTo(until);
      lasting += isRejected() ? 0 : 1;
    }
    seed = draws.bits();
    long tries = 0;
    for (int kept = 0; kept < lasting; tries++) {
      if (tries > (long) MAX_TRIES * (kept + 1)) {
        return Double.NEGATIVE_INFINITY;
      }
      kept += isRejected(seed, tries) ? 0 : 1;
    }
    return Math.log((double) tries / particles.length);
  }
}
