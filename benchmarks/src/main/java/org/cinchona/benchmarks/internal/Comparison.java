package org.cinchona.benchmarks.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.run.Runner;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.stochastic.JumpStepper;

/** Times the product against hand-written C++ and against itself. benchmarks/run starts it. */
public final class Comparison {
  private Comparison() {}

  public static void main(String[] args) {
    Map<String, Runnable> sections = new LinkedHashMap<>();
    sections.put("baseline", Comparison::baseline);
    sections.put("scaling", Comparison::scaling);
    sections.put("models", Comparison::models);
    sections.put("steps", Comparison::steps);
    sections.put("commands", Commands::startUp);
    sections.put("sensitivity", Commands::sensitivity);
    sections.put("strata", Commands::strata);
    sections.put("countries", Countries::compare);
    sections.put("imperial", Commands::imperial);
    sections.put("sizes", Commands::sizes);
    sections.put("tables", Commands::tables);
    sections.put("cvode", unchecked(AgainstCvode::run));
    sections.put("small", AgainstEuler::small);
    sections.put("shapes", unchecked(AgainstEuler::shapes));
    sections.put("fits", unchecked(AgainstStan::run));
    for (String name : args.length == 0 ? sections.keySet() : List.of(args)) {
      System.out.println("\n" + name);
      sections
          .getOrDefault(
              name, () -> System.out.println("is no section; they are " + sections.keySet()))
          .run();
    }
  }

  private interface Section {
    void run() throws IOException;
  }

  private static Runnable unchecked(Section section) {
    return () -> {
      try {
        section.run();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    };
  }

  private static DoubleSupplier cpp(int runs, int step) {
    return () ->
        Double.parseDouble(
            Commands.execute("1g", "benchmarks/target/baseline current " + runs + " " + step)
                .split(" ", -1)[0]);
  }

  private static void baseline() {
    Request leap = Subjects.request(Subjects.CAMBODIA, EngineKind.LEAP);
    Rounds.compare("C++ at step 1 / leap", cpp(50, 1), Subjects.timing(leap, 300));
    Rounds.compare(
        "C++ at step 0 / exact", cpp(5, 0), Subjects.timing(leap.withEngine(EngineKind.EXACT), 10));
    Rounds.compare(
        "C++ at step 1 / ode", cpp(50, 1), Subjects.timing(leap.withEngine(EngineKind.ODE), 100));
    for (EngineKind engine : List.of(EngineKind.LEAP, EngineKind.EXACT)) {
      Request request = leap.withEngine(engine);
      long draws = drawsInARun(request);
      Rounds.compare(
          engine + " / its " + draws + " draws from the bare generator",
          Subjects.timing(request, engine == EngineKind.LEAP ? 100 : 5),
          () -> bareGenerator(draws));
    }
  }

  /** Counts a run's draws by finding, in a fresh stream, the place where the run left off. */
  private static long drawsInARun(Request request) {
    Runner runner = new Setup(request.whole()).newRunner();
    runner.run(1, 1, (row, values) -> {});
    long next = ((JumpStepper) runner.stepper()).draws().bits();
    RandomStream fresh = new RandomStream(1, 1);
    long count = 0;
    while (fresh.bits() != next) {
      count++;
    }
    return count;
  }

  private static double bareGenerator(long draws) {
    int sample = 100_000_000;
    RandomStream generator = new RandomStream(1, 1);
    long began = System.nanoTime();
    long mixed = 0;
    for (int i = 0; i < sample; i++) {
      mixed ^= generator.bits();
    }
    // Using the draws keeps the JIT from dropping the loop.
    return (double) (System.nanoTime() - began + (mixed & 1)) / sample * draws / 1e6;
  }

  private static void scaling() {
    Request leap = Subjects.request(Subjects.CAMBODIA, EngineKind.LEAP);
    int people =
        leap.model.tables().parameters().stream()
            .map(ModelTables.Parameter::name)
            .toList()
            .indexOf("people");
    Rounds.compare(
        "one thread / two", Subjects.timing(leap, 300), Subjects.timing(leap.withThreads(2), 300));
    Rounds.compare(
        "100 times the people / as declared",
        Subjects.timing(leap.withSettings(Map.of(people, 1e7)), 100),
        Subjects.timing(leap, 100));
    Rounds.compare(
        "a run among 500 / a run among 50", Subjects.timing(leap, 500), Subjects.timing(leap, 50));
  }

  private static void steps() {
    Request optima = Subjects.request("models/optima/model.cin", EngineKind.ODE);
    Request study = Subjects.request("models/optima/study.cin", EngineKind.LEAP);
    Request patient =
        Subjects.request("models/within-host/gametocytes.cin", EngineKind.LEAP)
            .withScenario(1)
            .withEvery(1.0);
    Rounds.compare(
        "Optima: an accepted random run / a deterministic one",
        Subjects.timing(study, 100),
        Subjects.timing(optima, 200));
    Rounds.compare(
        "an untreated patient / an al6 patient",
        Subjects.timing(patient.withScenario(0), 300),
        Subjects.timing(patient, 2000));
  }

  private static void models() {
    for (String path :
        List.of(
            Subjects.CAMBODIA,
            "models/malaria/knowlesi.cin",
            "benchmarks/models/measles.cin",
            "benchmarks/models/strains.cin")) {
      Request leap = Subjects.request(path, EngineKind.LEAP);
      PlainLeap plain = new PlainLeap(new Setup(leap));
      String name = String.valueOf(Path.of(path).getFileName());
      Rounds.compare(
          name + ": plain daily leap / leap",
          () -> Subjects.millis(() -> IntStream.range(0, 30).forEach(plain::run)) / 30,
          Subjects.timing(leap, 30));
      Rounds.compare(
          name + ": exact / leap",
          Subjects.timing(leap.withEngine(EngineKind.EXACT), 1),
          Subjects.timing(leap, 10));
    }
  }
}
