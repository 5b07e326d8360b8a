package org.cinchona.report.internal;

import com.google.gson.JsonObject;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Objects;

/** Writes report.html: one file with its style, its plotting library, its script and its data. */
final class Page {
  private Page() {}

  static void write(JsonObject data, Staging staging) throws IOException {
    // Users' text stays inside the JSON, where no tag can open or close.
    byte[] json = data.toString().replace("<", "\\u003c").getBytes(StandardCharsets.UTF_8);
    String[] parts = new String(resource("report.html"), StandardCharsets.UTF_8).split("@@", -1);
    try (OutputStream out =
        new BufferedOutputStream(Files.newOutputStream(staging.result("report.html")))) {
      for (int i = 0; i < parts.length; i++) {
        out.write(
            i % 2 == 0
                ? parts[i].getBytes(StandardCharsets.UTF_8)
                : parts[i].equals("data") ? json : resource(parts[i]));
      }
    }
  }

  private static byte[] resource(String name) throws IOException {
    try (InputStream in = Objects.requireNonNull(Page.class.getResourceAsStream(name), name)) {
      return in.readAllBytes();
    }
  }
}
