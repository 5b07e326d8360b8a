package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the command adds to the runs of a model: its options, its cache and its files. */
class RunCommandTest {
  private Workspace work;

  @BeforeEach
  void open(@TempDir Path folder) {
    work = new Workspace(folder);
  }

  @Test
  void nothingIncreasesAfterAStop() {
    String model =
        work.write(
            "stop.cin",
            """
            param speed = 2 / day
            variable x = 0
            rate of x = speed
            event over at 2.5 days { stop }
            output level = x
            output gain = 1 + increase(x)
            simulate { until = 6 days, engine = ode }
            """);
    work.command("run", model, "--out " + work.path("out")).succeeded();
    Table summary = new Table(work.read("out/summary.csv"));
    assertThat(summary.where("output", "gain").column("mean"))
        .containsExactly(new double[] {1, 3, 3, 2, 1, 1, 1}, within(1e-9));
    assertThat(summary.where("output", "level").last("mean")).isCloseTo(5, within(1e-9));
    assertThat(new Table(work.read("out/finals.csv")).last("gain")).isEqualTo(1);
  }

  @Test
  void theTimeColumnFollowsTheCalendar() {
    String years =
        "schedule late { start = 2001 years } output on = late output y = time / year simulate {"
            + " from = 2000, until = 2002 }";
    assertThat(work.run(years, "").succeeded().out())
        .endsWith("default,1,2000,0,2000\ndefault,1,2001,1,2001\ndefault,1,2002,1,2002\n");
    assertThat(work.run(years, "--until 2001 --every 0.5").table().column("time"))
        .containsExactly(2000, 2000.5, 2001);
    assertThat(work.run(years, "--until 3years").table().last("time")).isEqualTo(2003);
    String dates =
        "output march = time >= 2020-03-01 simulate { from = 2020-02-16, until = 2020-03-08, unit ="
            + " week }";
    assertThat(work.run(dates, "").table().column("march")).containsExactly(0, 0, 1, 1);
    assertThat(work.run(dates, "--until 2020-02-23").table().column("time")).containsExactly(0, 1);
  }

  @Test
  void newValuesInATableNeedNoCompileAndStillKeepTheirRange() throws IOException {
    String model =
        "set place from \"t.csv\" param k[place] from \"t.csv\" in [0, 10] output x[p in place] ="
            + " k[p] scenario plain {} scenarios from \"s.csv\"";
    work.write("t.csv", "place,k\nKoh Kong,1\n");
    work.write("s.csv", "scenario,parameter,value\nhigh,k.Koh_Kong,7\n");
    assertThat(work.run(model, "--until 0").table().column("x.Koh_Kong")).containsExactly(1, 7);
    Path entry = work.folder().resolve("cache").toFile().listFiles()[0].toPath();
    Files.setLastModifiedTime(entry, FileTime.fromMillis(0));
    work.write("t.csv", "place,k\nKoh Kong,2.5\n");
    work.write("s.csv", "scenario,parameter,value\nhigh,k.Koh_Kong,8\n");
    assertThat(work.run(model, "--until 0").table().column("x.Koh_Kong")).containsExactly(2.5, 8);
    work.write("t.csv", "place,k\nKoh Kong,11\n");
    assertThat(work.run(model, "--until 0").failure(1)).contains("C304");
    assertThat(Files.getLastModifiedTime(entry).toMillis()).isZero();
    work.write("t.csv", "place,k\nKoh Kong,1\nKep,3\n");
    assertThat(work.run(model, "--until 0").table().last("x.Kep")).isEqualTo(3);
  }

  @Test
  void sbmlKeepsADelay() {
    String model =
        work.write(
            "m.cin", "variable x = 1\nrate of x = -delayed(x, 1)\noutput y = delayed(x * time, 1)");
    work.command("export", model, "--out " + work.path("m.xml")).succeeded();
    Table rows = work.command("run", work.path("m.xml"), "--until 3 --out -").table();
    assertThat(rows.last("x")).isCloseTo(-1.0 / 6, within(1e-8));
    assertThat(rows.last("y")).isCloseTo(-1, within(1e-8));
  }

  @Test
  void aToleranceIsForTheOdeEngineAndHasARange() {
    String model = "output y = 1 simulate { until = 1 day }";
    assertThat(work.run(model, "--engine ode --tolerance 1").failure(2))
        .contains("--tolerance must be");
    assertThat(work.run(model, "--engine leap --tolerance 1e-6").failure(2))
        .contains("for the ode engine");
  }
}
