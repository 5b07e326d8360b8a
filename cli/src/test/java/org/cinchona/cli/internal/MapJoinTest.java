package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Which property of some shapes names the districts. */
class MapJoinTest {
  private Workspace work;

  @BeforeEach
  void open(@TempDir Path folder) {
    work = new Workspace(folder);
  }

  /** Gives each shape its properties. They lie one after another, eastwards from a longitude. */
  private Workspace.Outcome draw(String members, int west, String flags, String... shapes) {
    work.write("places.csv", "place\n" + members.replace('|', '\n'));
    work.command(
            "run",
            work.write(
                "model.cin",
                "set place from \"places.csv\"\n"
                    + "output cases[p in place] = index(p)\n"
                    + "simulate { until = 1, engine = ode }"),
            "--out " + work.path("out"))
        .succeeded();
    String features =
        IntStream.range(0, shapes.length)
            .mapToObj(
                i -> {
                  int left = Math.floorMod(west + 60 * i + 180, 360) - 180;
                  return "{'properties': {%s}, 'geometry': {'type': 'Polygon', 'coordinates': [[[%d,0],[%d,0],[%3$d,9],[%2$d,0]]]}}"
                      .formatted(shapes[i], left, left + 60);
                })
            .collect(Collectors.joining(",", "{'features': [", "]}"));
    return work.command(
        "report",
        work.path("out"),
        "--map " + work.write("map.geojson", features.replace('\'', '"')) + " " + flags);
  }

  @Test
  void aTieThatWouldDrawAnotherMapIsRefused() {
    String[] shapes = {"'OBJECTID': 1, 'code': 2", "'OBJECTID': 2, 'code': 1"};
    assertThat(draw("1|2", 0, "", shapes).failure(1)).contains("OBJECTID", "--map-by code");
    assertThat(draw("1|2", 0, "--map-by code", shapes).out())
        .contains("2 of 2 shapes by their property 'code'");
  }

  @Test
  void aCodeIsItsNumberAndANameItsLetters() {
    assertThat(draw("10|2", 0, "", "'code': 1.0", "'code': 2.0").out())
        .contains("1 of 2", "no member is '1.0'");
    assertThat(draw("Dak Lak|Kep", 0, "", "'name': 'Đắk Lắk'").out()).contains("1 of 1");
  }

  /** It is 180 degrees wide and 9 high, so on 2,000 units it is 101 high. */
  @Test
  void aCountryAcrossTheDateLineIsWhole() {
    draw("a|b|c", 60, "", "'name': 'a'", "'name': 'b'", "'name': 'c'").succeeded();
    assertThat(work.read("out/report.html")).containsPattern("-4 -4 200[89] 109");
  }
}
