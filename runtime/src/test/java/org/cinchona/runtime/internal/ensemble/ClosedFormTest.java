package org.cinchona.runtime.internal.ensemble;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.testing.Agreement;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Networks with known answers, in every engine. {@link Agreement} gives the false-alarm rate. */
class ClosedFormTest {
  /** A network whose output x ends with this mean and variance. */
  private record Known(
      String name,
      Consumer<NetworkBuilder> model,
      double until,
      double mean,
      double variance,
      boolean exact) {
    static Known binomial(
        String name, Consumer<NetworkBuilder> model, double until, double n, double p) {
      return new Known(name, model, until, n * p, n * p * (1 - p), true);
    }

    static Known poisson(String name, Consumer<NetworkBuilder> model, double until, double mean) {
      return new Known(name, model, until, mean, mean, true);
    }

    /** It has too many events to take one by one. */
    Known notExact() {
      return new Known(name, model, until, mean, variance, false);
    }
  }

  private static Known hazard(String name, Function<NetworkBuilder, Value> rate, double integral) {
    return Known.binomial(
        name,
        net -> net.leave(net.count("x", 20000), net.one, rate.apply(net)),
        10,
        20000,
        Math.exp(-integral));
  }

  private static Value drug(NetworkBuilder net, double start, double clearance) {
    Value drug = net.amount("drug", start);
    net.leave(drug, clearance);
    return drug;
  }

  private static Stream<Known> hazards() {
    return Stream.of(
        Known.binomial(
            "decay", net -> net.leave(net.count("x", 20000), 0.3), 10, 20000, Math.exp(-3)),
        hazard("a hazard that grows with time", net -> net.formula(x -> 0.04 * x[0], net.time), 2),
        hazard(
            "a brief schedule",
            net -> net.formula(x -> 100 * x[0], net.schedule(0.5, 0.001, 1)),
            1),
        hazard(
            "a hazard that follows an ODE",
            net -> net.formula(x -> 0.002 * x[0], drug(net, 100, 0.5)),
            0.4 * (1 - Math.exp(-5))),
        hazard(
            "a hazard that follows a stiff ODE",
            net -> {
              Value drug = drug(net, 0, 1e7);
              net.arrive(
                  net.number(1e7), net.formula(x -> 1 + Math.sin(x[0]), net.time), gain(drug));
              return net.formula(x -> 0.1 * x[0], drug);
            },
            0.1 * (11 - Math.cos(10))));
  }

  private static void flips(NetworkBuilder net, String second, String counter) {
    Value up = net.count("up", 3000);
    Value down = net.count(second, 0);
    Value flips = net.tally(counter);
    net.leave(up, 2, gain(down), gain(flips));
    net.leave(down, 2, gain(up), gain(flips));
  }

  private static void chain(NetworkBuilder net, double people, double... rates) {
    Value stage = net.count("first", people);
    for (int i = 1; i <= rates.length; i++) {
      Value next = net.count(i == rates.length ? "x" : "stage" + i, 0);
      net.leave(stage, rates[i - 1], gain(next));
      stage = next;
    }
  }

  private static void queue(NetworkBuilder net, double arrivals, int burst, double service) {
    Value queue = net.count("x", 0);
    net.arrive(net.number(arrivals), net.one, new NetworkBuilder.Change(queue, burst));
    net.leave(queue, service);
  }

  private static Known birthAndDeath(double start, double birth, double death, double until) {
    double growth = Math.exp((birth - death) * until);
    return new Known(
        "birth and death from " + start,
        net -> {
          Value alive = net.count("x", start);
          net.arrive(net.number(birth), alive, gain(alive));
          net.leave(alive, death);
        },
        until,
        start * growth,
        start * (birth + death) / (birth - death) * growth * (growth - 1),
        true);
  }

  /** The time that people live is a sum of exponentials, which an ODE adds up. */
  private static Known lifetimes(double people) {
    return Known.poisson(
        "an ODE that follows " + people + " people",
        net -> {
          Value alive = net.count("alive", people);
          net.leave(alive, 1);
          net.arrive(net.one, alive, gain(net.amount("x", 0)));
        },
        40,
        people);
  }

  private static Stream<Known> networks() {
    return Stream.of(
        Known.binomial("two states in balance", net -> flips(net, "x", "flips"), 5, 3000, 0.5),
        Known.poisson("the flips of two states", net -> flips(net, "down", "x"), 5, 30000),
        Known.binomial(
            "30 stages",
            net -> chain(net, 1000, DoubleStream.generate(() -> 1).limit(30).toArray()),
            30,
            1000,
            0.5242830138936806),
        Known.poisson(
            "a seasonal inflow",
            net ->
                net.arrive(
                    net.number(500),
                    net.formula(x -> 1 + Math.sin(x[0]), net.time),
                    gain(net.count("x", 0))),
            20,
            500 * (21 - Math.cos(20))),
        Known.poisson("a stiff queue", net -> queue(net, 1e9, 1, 1e6), 1000, 1000).notExact(),
        Known.binomial(
                "a stiff stage", net -> chain(net, 1e6, 0.01, 1e6), 100, 1e6, 1 - Math.exp(-1))
            .notExact(),
        Known.binomial(
                "a trillion people",
                net -> net.leave(net.count("x", 1e12), 0.1),
                10,
                1e12,
                Math.exp(-1))
            .notExact(),
        birthAndDeath(1, 1, 0.5, 10),
        birthAndDeath(2000, 1, 1.1, 5),
        birthAndDeath(1e6, 1, 0.5, 20).notExact(),
        lifetimes(500),
        lifetimes(5e6).notExact(),
        new Known("bursts of ten", net -> queue(net, 200, 10, 1), 15, 2000, 11000, true));
  }

  @TestFactory
  Stream<DynamicTest> enginesMeetTheClosedForm() {
    return Stream.concat(hazards(), networks())
        .flatMap(
            known ->
                Arrays.stream(EngineKind.values())
                    .filter(engine -> known.exact() || engine != EngineKind.EXACT)
                    .map(
                        engine ->
                            DynamicTest.dynamicTest(
                                known.name() + ", " + engine, () -> check(known, engine))));
  }

  private static void check(Known known, EngineKind engine) {
    NetworkBuilder net = new NetworkBuilder();
    known.model().accept(net);
    double[] values =
        Table.of(net.until(known.until(), engine).withRuns(known.mean() < 200 ? 4000 : 400))
            .end()
            .column("x");
    if (engine == EngineKind.ODE) {
      assertThat(values).hasSize(1);
      assertThat(values[0]).isCloseTo(known.mean(), withinPercentage(1e-3));
    } else {
      Agreement.assertMoments(
          known.name() + ", " + engine, values, known.mean(), Math.sqrt(known.variance()));
    }
  }

  @Test
  void theOdeEngineSolvesRobertsonsStiffKinetics() {
    NetworkBuilder net = new NetworkBuilder();
    Value a = net.count("A", 1e9);
    Value b = net.count("B", 0);
    Value c = net.count("C", 0);
    net.leave(a, 0.04, gain(b));
    net.leave(b, net.number(3e7 / 1e9), b, gain(c));
    net.leave(b, net.number(1e4 / 1e9), c, gain(a));
    Table table = Table.of(net.until(4e5, EngineKind.ODE));
    // The value at time 4e5 is that of the well-known test problem.
    assertThat(table.last("A")).isCloseTo(4.938275e6, withinPercentage(1e-3));
    assertThat(table.last("A") + table.last("B") + table.last("C"))
        .isCloseTo(1e9, withinPercentage(1e-7));
  }
}
