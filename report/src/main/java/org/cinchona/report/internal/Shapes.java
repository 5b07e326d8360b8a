package org.cinchona.report.internal;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.BadRequest;
import org.jspecify.annotations.Nullable;

/** The polygons of a GeoJSON file, thinned and laid on a grid for a page. */
public final class Shapes {
  /** The larger side of the map, in the units of its paths. */
  static final int SIDE = 2000;

  private static final int MAX_POINTS = 150_000;

  /** One feature. Its rings hold x and y in turn. */
  record Shape(Map<String, String> properties, List<double[]> rings) {}

  final String file;

  /** The property that the user says names the members, or nothing. */
  final String property;

  /** Spells a name in the letters that tables are matched by. */
  final UnaryOperator<String> letters;

  final List<Shape> all = new ArrayList<>();

  private double left;
  private double top;
  private double scaleX;
  private double scaleY;
  private double spacing = 1.5;
  private int width;
  private int height;

  /** Reads a file's text. Features that are no polygons, such as clinics, are left out. */
  public Shapes(String file, String text, String property, UnaryOperator<String> letters) {
    this.letters = letters;
    this.property = property;
    this.file = file;
    List<JsonElement> features = features(text);
    for (int i = 0; i < features.size(); i++) {
      try {
        add(features.get(i).getAsJsonObject());
      } catch (RuntimeException malformed) {
        throw new BadRequest(
            file + ": feature " + (i + 1) + " is not valid GeoJSON",
            "save the file again as GeoJSON");
      }
    }
    if (all.isEmpty()) {
      throw new BadRequest(
          file + " has no polygons", "give the districts' boundaries, and not points or lines");
    }
    project();
  }

  private List<JsonElement> features(String text) {
    JsonElement root;
    try {
      root = JsonParser.parseString(text);
    } catch (JsonParseException unreadable) {
      Matcher place =
          Pattern.compile("line (\\d+) column (\\d+)")
              .matcher(String.valueOf(unreadable.getMessage()));
      throw new BadRequest(
          file
              + (place.find() ? ":" + place.group(1) + ":" + place.group(2) : "")
              + ": this is not whole JSON",
          "save the boundaries as GeoJSON; QGIS converts a shapefile");
    }
    if (root instanceof JsonObject object && object.get("features") instanceof JsonArray features) {
      return features.asList();
    }
    if (root instanceof JsonObject object && object.has("geometry")) {
      return List.of(object);
    }
    throw new BadRequest(
        file + " has no GeoJSON features",
        "save the boundaries as a GeoJSON FeatureCollection; QGIS converts TopoJSON and"
            + " shapefiles");
  }

  private void add(JsonObject feature) {
    List<double[]> rings = new ArrayList<>();
    addRings(feature.get("geometry"), rings);
    Map<String, String> properties = new LinkedHashMap<>();
    if (feature.get("properties") instanceof JsonObject given) {
      given
          .asMap()
          .forEach(
              (name, value) -> {
                if (value.isJsonPrimitive()) {
                  properties.put(name, value.getAsString());
                }
              });
    }
    if (feature.get("id") instanceof JsonPrimitive id) {
      properties.putIfAbsent("id", id.getAsString());
    }
    rings.removeIf(ring -> ring.length == 0);
    if (!rings.isEmpty()) {
      all.add(new Shape(properties, rings));
    }
  }

  private static void addRings(@Nullable JsonElement element, List<double[]> rings) {
    if (element instanceof JsonObject geometry) {
      switch ((geometry.has("type") ? geometry.get("type").getAsString() : "")
          .toLowerCase(Locale.ROOT)) {
        case "polygon" ->
            geometry.getAsJsonArray("coordinates").forEach(ring -> rings.add(ring(ring)));
        case "multipolygon" ->
            geometry
                .getAsJsonArray("coordinates")
                .forEach(
                    polygon -> polygon.getAsJsonArray().forEach(ring -> rings.add(ring(ring))));
        case "geometrycollection" ->
            geometry.getAsJsonArray("geometries").forEach(part -> addRings(part, rings));
        default -> {}
      }
    }
  }

  private static double[] ring(JsonElement points) {
    double[] ring =
        points.getAsJsonArray().asList().stream()
            .map(JsonElement::getAsJsonArray)
            .flatMapToDouble(
                point -> DoubleStream.of(point.get(0).getAsDouble(), point.get(1).getAsDouble()))
            .toArray();
    if (!Arrays.stream(ring).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException("a coordinate is not finite");
    }
    return ring;
  }

  private Stream<double[]> rings() {
    return all.stream().flatMap(shape -> shape.rings().stream());
  }

  private DoubleStream coordinates(int axis) {
    return rings()
        .flatMapToDouble(
            ring -> IntStream.range(0, ring.length / 2).mapToDouble(i -> ring[2 * i + axis]));
  }

  private static double span(DoubleStream values) {
    DoubleSummaryStatistics all = values.summaryStatistics();
    return all.getMax() - all.getMin();
  }

  /** Degrees are scaled for their latitude, and other coordinates are taken as they are. */
  private void project() {
    DoubleSummaryStatistics y = coordinates(1).summaryStatistics();
    boolean degrees = y.getMin() >= -90 && y.getMax() <= 90;
    // A country such as Fiji or Russia lies on both sides of longitude 180.
    if (degrees
        && coordinates(0).allMatch(longitude -> Math.abs(longitude) <= 181)
        && span(coordinates(0).map(longitude -> longitude < 0 ? longitude + 360 : longitude))
            < span(coordinates(0)) - 30) {
      rings()
          .forEach(
              ring ->
                  IntStream.range(0, ring.length / 2)
                      .forEach(i -> ring[2 * i] += ring[2 * i] < 0 ? 360 : 0));
    }
    DoubleSummaryStatistics x = coordinates(0).summaryStatistics();
    double narrowing = degrees ? Math.cos(Math.toRadians((y.getMin() + y.getMax()) / 2)) : 1;
    left = x.getMin();
    top = y.getMax();
    scaleY = SIDE / Math.max(1e-12, Math.max((x.getMax() - left) * narrowing, top - y.getMin()));
    scaleX = scaleY * narrowing;
    width = (int) Math.ceil((x.getMax() - left) * scaleX);
    height = (int) Math.ceil((top - y.getMin()) * scaleY);
    while (spacing < 20 && rings().mapToLong(ring -> thinned(ring).size()).sum() > MAX_POINTS) {
      spacing *= 1.5;
    }
  }

  /** Keeps the points that are far enough from the last. A small ring keeps a few all the same. */
  private List<long[]> thinned(double[] ring) {
    List<long[]> kept = new ArrayList<>();
    int every = Math.max(1, ring.length / 8);
    for (int i = 0; i < ring.length / 2; i++) {
      long[] point = {
        Math.round((ring[2 * i] - left) * scaleX), Math.round((top - ring[2 * i + 1]) * scaleY)
      };
      long[] last = i == 0 ? point : kept.get(kept.size() - 1);
      if (i % every == 0
          || Math.hypot((double) (point[0] - last[0]), (double) (point[1] - last[1])) >= spacing) {
        kept.add(point);
      }
    }
    return kept;
  }

  /** Returns SVG's viewBox for all the paths. */
  String box() {
    return "-4 -4 " + (width + 8) + " " + (height + 8);
  }

  /** Returns a shape as an SVG path. */
  String path(Shape shape) {
    return shape.rings().stream()
        .map(
            ring ->
                thinned(ring).stream()
                    .map(point -> point[0] + " " + point[1])
                    .collect(Collectors.joining(" ", "M", "Z")))
        .collect(Collectors.joining());
  }
}
