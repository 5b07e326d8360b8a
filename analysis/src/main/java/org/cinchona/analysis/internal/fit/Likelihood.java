package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.event.Course;
import org.cinchona.runtime.internal.model.Blueprint;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Script;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.random.Draws;
import org.cinchona.runtime.internal.run.Setup;

/** The likelihood of the data at one set of values, from the model's generated formulas. */
final class Likelihood {
  private final Timetable timetable;
  private final LinkedModel model;
  private final Course course;
  private final Switches switches;
  private final double[] slots;

  Likelihood(Setup setup, Timetable timetable) {
    this.timetable = timetable;
    model = setup.model();
    course = setup.newCourse();
    switches = new Switches(setup.network(), setup.options().until());
    slots = setup.network().start().clone();
  }

  /** Makes one run, and returns the logarithm. The listener sees each point's arguments. */
  double ofRun(long seed, boolean medians, BiConsumer<Timetable.Visit, double[]> listener) {
    if (medians) {
      course.takeMedians();
    }
    course.start(seed, 1);
    double[] marks = new double[timetable.marks];
    double sum = 0;
    for (List<Timetable.Visit> instant : timetable.instants) {
      sum += advance(instant, marks, listener);
    }
    return sum;
  }

  /** Goes on to an instant, and returns the logarithm of the density of its points. */
  private double advance(
      List<Timetable.Visit> instant,
      double[] marks,
      BiConsumer<Timetable.Visit, double[]> listener) {
    course.advanceTo(instant.get(0).time());
    System.arraycopy(course.values(), 0, slots, 0, model.slots().firstParameter());
    slots[model.slots().time()] = course.time();
    switches.set(course.time(), slots);
    Script.Action ending = course.ending();
    double sum =
        ending != null && ending.verb() == Script.Verb.REJECT ? Double.NEGATIVE_INFINITY : 0;
    for (Timetable.Visit visit : instant) {
      timetable.evaluate(visit, slots, marks);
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
    double[][] marks = new double[count][timetable.marks];
    double sum = 0;
    for (int step = 0; step < timetable.instants.size(); step++) {
      long seed = draws.bits();
      Course.Pause[] children = new Course.Pause[count];
      double[] weights = new double[count];
      for (int i = 0; i < count; i++) {
        if (step == 0) {
          course.start(seed, i);
        } else {
          course.resume(parents[i], seed, i);
        }
        weights[i] = advance(timetable.instants.get(step), marks[i], (visit, arguments) -> {});
        children[i] = new Course.Pause(course);
      }
      sum += Weights.logSum(weights) - Math.log(count);
      if (sum == Double.NEGATIVE_INFINITY) {
        break;
      }
      int[] chosen = Weights.resample(weights, count, draws.uniform());
      double[][] old = marks.clone();
      Arrays.setAll(parents, i -> children[chosen[i]]);
      Arrays.setAll(marks, i -> old[chosen[i]].clone());
    }
    return sum;
  }
}
