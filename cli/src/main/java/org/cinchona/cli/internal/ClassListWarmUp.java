package org.cinchona.cli.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import org.cinchona.runtime.Engine;

/** Goes through the usual commands once, so that the launcher can archive the classes they load. */
public final class ClassListWarmUp {
  private static final String WITH_DATA =
      """
      set place from "data.csv"
      population People[p in place] { states Ill, falls_ill: new -> Ill flux 1 / day }
      observe cases[p in place] from "data.csv" { where place is "Kep" } ~ poisson(increase(People.Ill[p]))
      simulate { from = 2023-01-01 }
      """;

  private ClassListWarmUp() {}

  public static void main(String[] args) throws IOException {
    Path folder = Files.createTempDirectory("cinchona");
    try {
      Console console =
          Console.of(
              OutputStream.nullOutputStream(), OutputStream.nullOutputStream(), false, folder);
      for (Engine engine : Engine.values()) {
        Main.execute(
            console,
            "run",
            "library:malaria/cambodia.cin",
            "--scenario",
            "current_mda",
            "--engine",
            engine.toString(),
            "--runs",
            "2",
            "--until",
            "20days",
            "--set",
            "bite_rate=0.3/day",
            "--out",
            folder.toString());
      }
      Main.execute(console, "run", "library:dimerisation.cin", "--runs", "2", "--out", "-");
      Main.execute(console, "run", "library:sir.cin", "--out", folder.toString());
      Files.writeString(
          folder.resolve("data.csv"), "place,period,cases\nKep,mars 2023,1\nTotal,202303,1\n");
      Main.execute(
          console, "check", Files.writeString(folder.resolve("model.cin"), WITH_DATA).toString());
    } finally {
      try (Stream<Path> files = Files.walk(folder)) {
        files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
      }
    }
  }
}
