package org.cinchona.analysis.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.ensemble.Ensemble;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.statistics.Sample;

/** Runs a model at many points in its parameters, and gives each point's final outputs. */
final class Points {
  /** The most points in one analysis. */
  static final int MAX_POINTS = 1_000_000;

  /**
   * The runs at one point.
   *
   * @param runs each run's final outputs
   * @param fault why a run failed, if one did
   */
  record Point(int number, List<double[]> runs, Optional<Fault> fault) {
    Sample sample(int output) {
      return new Sample(runs.stream().mapToDouble(run -> run[output]).toArray());
    }

    Point orThrow() {
      if (fault.isPresent()) {
        throw new RunFault(fault.get());
      }
      return this;
    }

    double[] means() {
      return IntStream.range(0, orThrow().runs.get(0).length)
          .mapToDouble(output -> sample(output).mean())
          .toArray();
    }
  }

  private record Ending(int of, double[] outputs, Optional<Fault> fault) {}

  private Points() {}

  static void checkCount(double points) {
    if (points > MAX_POINTS) {
      throw new BadRequest(
          "this analysis has " + Numbers.brief(points) + " points; the limit is " + MAX_POINTS,
          "use fewer values, samples or scenarios");
    }
  }

  /** Checks every point, and only then runs them. The visitor gets them in order. */
  static void run(int count, IntFunction<Request> requests, Consumer<Point> visitor) {
    Request first = requests.apply(0);
    Map<Integer, Fault> uncalibrated = new HashMap<>();
    long total =
        IntStream.range(0, count)
            .mapToLong(i -> runsOf(requests.apply(i), fault -> uncalibrated.put(i, fault)))
            .sum();
    List<Ending> endings = new ArrayList<>();
    AtomicInteger number = new AtomicInteger();
    AtomicLong done = new AtomicLong();
    Runnable passOver =
        () -> {
          for (int i = number.get(); uncalibrated.containsKey(i); i = number.incrementAndGet()) {
            visitor.accept(new Point(i, List.of(), Optional.of(uncalibrated.get(i))));
          }
        };
    passOver.run();
    Ensemble.endings(
        IntStream.range(0, count)
            .filter(i -> !uncalibrated.containsKey(i))
            .mapToObj(i -> new Setup(requests.apply(i)))
            .iterator(),
        first,
        run -> new Ending(run.setup().options().runs(), run.lastRow(), Optional.empty()),
        (setup, fault) -> new Ending(setup.options().runs(), new double[0], Optional.of(fault)),
        ending -> {
          endings.add(ending);
          first.progress.update(done.incrementAndGet(), total);
          if (endings.size() == ending.of()) {
            visitor.accept(
                new Point(
                    number.getAndIncrement(),
                    endings.stream().map(Ending::outputs).toList(),
                    endings.stream().flatMap(each -> each.fault().stream()).findFirst()));
            endings.clear();
            passOver.run();
          }
        });
  }

  /**
   * A value outside its range is a wrong call. No start, or no calibration, is that point's result.
   */
  private static int runsOf(Request request, Consumer<Fault> failed) {
    try {
      return new Setup(request).options().runs();
    } catch (RunFault fault) {
      if (fault.fault().code() != Code.NO_STEADY_START
          && fault.fault().code() != Code.TARGET_OUT_OF_REACH) {
        throw fault;
      }
      failed.accept(fault.fault());
      return 0;
    }
  }

  static List<String> outputs(Request request) {
    return request.model.tables().outputNames();
  }

  static String parameter(Request request, int number) {
    return request.model.tables().parameters().get(number).name();
  }

  static String scenario(Request request) {
    return request.scenarioName();
  }
}
