package org.cinchona.benchmarks.internal;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Draws error against time on logarithmic axes. Series come in pairs: one colour a side, and one
 * dash a problem.
 */
final class WorkPrecisionPlot {
  private final Map<String, List<String>> series = new LinkedHashMap<>();

  private static double x(double millis) {
    return 70 + 250 * (Math.log10(millis) - 0.7);
  }

  private static double y(double error) {
    return 40 - 36 * (Math.log10(error) + 2);
  }

  void add(String name, double millis, double error) {
    series
        .computeIfAbsent(name, key -> new ArrayList<>())
        .add(Math.round(x(millis)) + "," + Math.round(y(error)));
  }

  private static String text(double x, double y, String anchor, String words) {
    return String.format(
        Locale.ROOT, "<text x='%.0f' y='%.0f' text-anchor='%s'>%s</text>\n", x, y, anchor, words);
  }

  private static String line(String points, String style) {
    return "<polyline fill='none' points='" + points + "' " + style + "/>\n";
  }

  String svg(String title) {
    StringBuilder svg =
        new StringBuilder(
            "<svg xmlns='http://www.w3.org/2000/svg' width='640' height='380'"
                + " font-family='sans-serif' font-size='13'>\n"
                + "<rect width='640' height='380' fill='white'/>\n");
    svg.append(text(70, 22, "start", title + ": the largest relative error of an output"))
        .append(text(330, 368, "middle", "Milliseconds a run"));
    for (int power = -2; power >= -10; power--) {
      long height = Math.round(y(Math.pow(10, power)));
      svg.append(line("70," + height + " 620," + height, "stroke='#ddd'"))
          .append(text(62, height + 4.0, "end", "1e" + power));
    }
    IntStream.of(10, 20, 50, 100, 200, 500)
        .forEach(millis -> svg.append(text(x(millis), 346, "middle", String.valueOf(millis))));
    int number = 0;
    for (Map.Entry<String, List<String>> one : series.entrySet()) {
      String style =
          "stroke-width='2' stroke='"
              + (number % 2 == 0 ? "#0072b2" : "#d55e00")
              + (number < 2 ? "'" : "' stroke-dasharray='6 4'");
      int height = 58 + 18 * number++;
      svg.append(line(String.join(" ", one.getValue()), style))
          .append(line("450," + height + " 480," + height, style))
          .append(text(486, height + 4.0, "start", one.getKey()));
    }
    return svg.append("</svg>\n").toString();
  }
}
