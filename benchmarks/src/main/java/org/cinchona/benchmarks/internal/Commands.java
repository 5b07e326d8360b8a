package org.cinchona.benchmarks.internal;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.runtime.internal.ensemble.Ensemble;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;

/** Times whole commands, from the launcher's start to its end. */
final class Commands {
  static final Path SCRATCH = Path.of("benchmarks/target/scratch");

  private Commands() {}

  /** Runs a program, and returns what it wrote to standard error. */
  static String execute(String heap, String line) {
    ProcessBuilder builder =
        new ProcessBuilder(line.split(" ", -1)).redirectOutput(ProcessBuilder.Redirect.DISCARD);
    builder
        .environment()
        .putAll(
            Map.of(
                "JAVA_OPTS", "-Xmx" + heap, "CINCHONA_CACHE", SCRATCH.resolve("cache").toString()));
    try {
      Process process = builder.start();
      String errors = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
      if (process.waitFor() != 0) {
        throw new IllegalStateException(line + " failed: " + errors);
      }
      return errors;
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Writes a model with a new comment, so that it must be compiled again. */
  static Path edit(String text) {
    try {
      return Files.writeString(
          Files.createDirectories(SCRATCH).resolve("model.cin"), text + "\n# " + System.nanoTime());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static double run(Path model, String heap, String options) {
    return Subjects.millis(
        () ->
            execute(
                heap,
                "./cinchona run " + model + " " + options + "--out " + SCRATCH.resolve("results")));
  }

  private static String importing(String... files) {
    return Arrays.stream(files)
        .map(file -> "import \"library:" + file + ".cin\"\n")
        .collect(Collectors.joining());
  }

  /**
   * Checks a model of 800 districts against ten years of five indicators, for 1 and for 10 age
   * groups.
   */
  static void tables() {
    Path model =
        edit(
            """
            set district from "export.csv" { column = "Organisation unit" }
            population People[d in district] { states Ill, initial { Ill = 0 }, falls_ill: new -> Ill flux 5 / day }
            observe cases[d in district] from "export.csv" { where Data is "Indicator 0", combine = sum }
              ~ poisson(increase(events(People.falls_ill[d])))
            simulate { from = 2014-01-01, until = 2024-01-01 }
            """);
    for (int ages : new int[] {1, 10}) {
      int rows = 5 * 800 * 120 * ages;
      Stream<String> lines =
          IntStream.range(0, rows)
              .mapToObj(
                  row ->
                      "Indicator "
                          + row / (rows / 5)
                          + ","
                          + YearMonth.of(2014, 1)
                              .plusMonths(row / ages % 120)
                              .toString()
                              .replace("-", "")
                          + ",District "
                          + row / ages / 120 % 800
                          + ",Age "
                          + row % ages
                          + ","
                          + row * 7919L % 3000);
      try (PrintWriter out =
          new PrintWriter(Files.newBufferedWriter(SCRATCH.resolve("export.csv")))) {
        out.println("Data,Period,Organisation unit,Age,Value");
        lines.forEach(out::println);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      String heap = ages == 1 ? "256m" : "2g";
      Rounds.time(
          rows + " rows, in a heap of " + heap,
          5,
          () -> Subjects.millis(() -> execute(heap, "./cinchona check " + model)));
    }
  }

  static void startUp() {
    Rounds.time(
        "sir.cin, from an edit to the result", 5, () -> run(edit(importing("sir")), "512m", ""));
    Rounds.time("sir.cin, cached", 5, () -> run(SCRATCH.resolve("model.cin"), "512m", ""));
    Rounds.time(
        "cambodia.cin, from an edit to the first run",
        5,
        () ->
            run(
                edit(importing("malaria/cambodia")),
                "512m",
                "--scenario current --runs 1 --every 365 "));
    Rounds.time(
        "cambodia.cin, all 300 runs, in 512 MB",
        3,
        () -> run(SCRATCH.resolve("model.cin"), "512m", ""));
    for (int runs : new int[] {300, 3000}) {
      Rounds.time(
          runs + " runs to standard output, in 24 MB",
          1,
          () ->
              Subjects.millis(
                  () ->
                      execute(
                          "24m",
                          "./cinchona run "
                              + SCRATCH.resolve("model.cin")
                              + " --scenario current --out - --runs "
                              + runs)));
    }
  }

  /** Times the full analysis, and then the runs of each point that changed the result, alone. */
  static void sensitivity() {
    String options =
        " library:malaria/cambodia.cin --scenario current --out " + SCRATCH.resolve("results");
    double analysis = Subjects.millis(() -> execute("512m", "./cinchona sensitivity" + options));
    try {
      List<String[]> rows =
          Files.readAllLines(SCRATCH.resolve("results/sensitivity.csv")).stream()
              .skip(1)
              .map(line -> line.split(",", -1))
              .filter(
                  row -> row[2].equals("infections.pf") && !row[3].isEmpty() && !row[3].equals("1"))
              .toList();
      Request base = Subjects.request(Subjects.CAMBODIA, EngineKind.LEAP).withEvery(null);
      List<String> names =
          base.model.tables().parameters().stream().map(ModelTables.Parameter::name).toList();
      Iterator<Setup> setups =
          Stream.concat(
                  Stream.of(base),
                  rows.stream()
                      .map(
                          row ->
                              base.withSettings(
                                  Map.of(names.indexOf(row[0]), Double.parseDouble(row[6])))))
              .map(Setup::new)
              .iterator();
      double alone =
          Subjects.millis(
              () -> Ensemble.run(setups, new Request(base.loaded), run -> run, run -> {}));
      System.out.printf(
          Locale.ROOT,
          "sensitivity in 512 MB / the runs of its %d points alone: %.2f   %.0f ms / %.0f ms%n",
          rows.size() + 1,
          analysis / alone,
          analysis,
          alone);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Times METCAP as it is, and with each patch ten times over. */
  static void imperial() {
    Request nets =
        Subjects.request("models/imperial/imperial.cin", EngineKind.ODE)
            .withScenario(2)
            .withEvery(null);
    DoubleSupplier whole = Subjects.timing(nets, 3);
    Rounds.time("Imperial, nets, while it warms up", 1, whole);
    Rounds.time("Imperial, nets, a warm run with its equilibrium", 5, whole);
    Rounds.time(
        "The same from a known equilibrium",
        5,
        () -> Subjects.millis(() -> new Recorder(new Setup(nets)).record(1)));
    Rounds.time(
        "50 districts, from text to the report, in a heap of 850 MB",
        1,
        () -> run(edit(importing("imperial/national")), "850m", ""));
  }

  static void strata() {
    for (int copies : new int[] {1, 10}) {
      Path model = copyMetcap(copies);
      Rounds.time(
          22 * copies + " patches, from text to 20 years",
          1,
          () ->
              Subjects.millis(
                  () -> execute("4g", "./cinchona run " + model + " --scenario baseline --out -")));
      Request request = Subjects.request(model.toString(), EngineKind.ODE).withEvery(null);
      double[] millis =
          DoubleStream.generate(Subjects.timing(request, 1)).limit(copies == 1 ? 5 : 2).toArray();
      Rounds.time(22 * copies + " patches, a warm run", 1, () -> millis[millis.length - 1]);
      String source =
          Compilation.of(Location.of(model.toString(), Commands.class.getClassLoader()))
              .toJava("timed")
              .source();
      System.out.println(
          "  characters of generated loops: "
              + (source.indexOf("ModelTables tables()") - source.indexOf("@Override"))
              + "; of tables: "
              + (source.length() - source.indexOf("ModelTables tables()")));
    }
  }

  private static Path copyMetcap(int copies) {
    try (Stream<Path> files = Files.list(Path.of("models/metcap"))) {
      Path folder = Files.createDirectories(SCRATCH.resolve("metcap" + System.nanoTime()));
      for (Path file : files.toList()) {
        List<String> lines = Files.readAllLines(file);
        int column =
            file.toString().endsWith(".csv")
                ? List.of(lines.get(0).split(",", -1)).indexOf("patch")
                : -1;
        Stream<String> rows =
            IntStream.range(0, column < 0 ? 1 : copies)
                .boxed()
                .flatMap(
                    copy ->
                        lines.stream()
                            .skip(1)
                            .map(
                                line -> {
                                  String[] cells = line.split(",", -1);
                                  if (column >= 0) {
                                    cells[column] =
                                        String.valueOf(Integer.parseInt(cells[column]) + 22 * copy);
                                  }
                                  return String.join(",", cells);
                                }));
        Files.write(
            folder.resolve(file.getFileName()),
            Stream.concat(Stream.of(lines.get(0)), rows).toList());
      }
      return folder.resolve("metcap.cin");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static void sizes() {
    String[] files = {"malaria/cambodia", "malaria/knowlesi", "malaria/malariae", "malaria/ovale"};
    for (int species = 2; species <= 5; species++) {
      String text = importing(Arrays.copyOf(files, species - 1));
      String options = "--scenario current --runs 1 --every 365 ";
      Rounds.time(
          species + " species, from text to ten years of leap, in 2 GB",
          1,
          () -> run(edit(text), "2g", options));
      Rounds.time(
          species + " species, cached, ten years of ode",
          1,
          () -> run(SCRATCH.resolve("model.cin"), "2g", options + "--engine ode "));
    }
    for (int size : new int[] {5_000, 50_000}) {
      String chain =
          IntStream.range(0, size)
              .mapToObj(
                  i ->
                      "compartment C"
                          + i
                          + " = 10\nreaction r"
                          + i
                          + ": C"
                          + i
                          + " -> C"
                          + (i + 1) % size
                          + " flux C"
                          + i
                          + " / (1 + C"
                          + (i + 2) % size
                          + ")\n")
              .collect(Collectors.joining());
      String heap = size / 100 + 30 + "m";
      Rounds.time(
          size + " reactions, from text to a run, in " + heap,
          1,
          () -> run(edit(chain + "output first = C0"), heap, "--until 1 "));
    }
  }
}
