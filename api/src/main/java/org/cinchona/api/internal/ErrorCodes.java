package org.cinchona.api.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.runtime.internal.fault.Code;

/** Reads docs/errors.md, which the build copies into the jar. */
public final class ErrorCodes {
  private ErrorCodes() {}

  /** Returns a code's section. */
  public static String explain(String code) throws IOException {
    try (InputStream in =
        Objects.requireNonNull(ErrorCodes.class.getResourceAsStream("errors.md"))) {
      return Pattern.compile("(?m)^#{2,3} ")
          .splitAsStream(new String(in.readAllBytes(), StandardCharsets.UTF_8))
          .filter(section -> section.startsWith(code + ":"))
          .findFirst()
          .map(section -> section.strip() + "\n")
          .orElseThrow(
              () ->
                  new BadRequest(
                      "there is no code " + code,
                      "the codes are "
                          + Arrays.stream(Code.values())
                              .map(Code::id)
                              .collect(Collectors.joining(", "))));
    }
  }
}
