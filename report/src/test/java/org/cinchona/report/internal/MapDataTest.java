package org.cinchona.report.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.EngineKind;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MapDataTest {
  /** Gives each shape its properties. */
  private static Shapes shapes(String property, String... properties) throws IOException {
    String features =
        IntStream.range(0, properties.length)
            .mapToObj(
                i ->
                    "{'properties': {%s}, 'geometry': {'type': 'Polygon', 'coordinates': [[[%d,0],[%d,0],[%3$d,1],[%2$d,0]]]}}"
                        .formatted(properties[i], i, i + 1))
            .collect(Collectors.joining(",", "{'features': [", "]}"));
    return new Shapes(
        "map.geojson",
        features.replace('\'', '"'),
        property,
        name -> name.toLowerCase(Locale.ROOT));
  }

  @Test
  void aLayerHasEachMembersValueAndItsChange(@TempDir Path folder) throws IOException {
    Districts.write(folder, "run", Districts.scenarios(EngineKind.ODE));
    assertThat(
            ResultFolder.redraw(
                folder,
                "",
                shapes("", "'id': 7, 'name': 'St.Louis, old'", "'id': 8, 'name': 'North'")))
        .contains("2 of 2", "'name'");
    JsonObject layer =
        Districts.page(folder)
            .getAsJsonObject("map")
            .getAsJsonArray("layers")
            .get(0)
            .getAsJsonObject();
    assertThat(layer.get("members").toString()).isEqualTo("[\"north\",\"St.Louis, old\"]");
    assertThat(new Gson().fromJson(layer.get("changes"), double[][].class)[1])
        .containsExactly(new double[] {-5 * 730.5, -13 * 730.5}, within(1e-5));
  }

  @Test
  void twoPropertiesThatWouldDrawOtherMapsAreNotChosenBetween() throws IOException {
    Map<String, String> members = Map.of("1", "1", "2", "2");
    String[] both = {"'id': 1, 'code': 2", "'id': 2, 'code': 1"};
    assertThatThrownBy(() -> new MapJoin(shapes("", both), members))
        .hasMessageContaining("--map-by");
    assertThat(new MapJoin(shapes("code", both), members).members("code"))
        .containsExactly("2", "1");
  }
}
