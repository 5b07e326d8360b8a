package org.cinchona.cli.internal;

import java.io.BufferedWriter;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.cinchona.api.Cinchona;
import org.jspecify.annotations.Nullable;

/**
 * Where a command writes, and where it keeps compiled models.
 *
 * @param bytes standard output, for data; unlike {@code out}, it reports a failure to write
 * @param interactive whether a person is watching standard error
 */
public record Console(
    OutputStream bytes,
    PrintWriter out,
    PrintWriter err,
    boolean interactive,
    @Nullable Path cache) {
  public static Console of(
      OutputStream out, OutputStream err, boolean interactive, @Nullable Path cache) {
    return new Console(out, writer(out), writer(err), interactive, cache);
  }

  private static PrintWriter writer(OutputStream stream) {
    return new PrintWriter(
        new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8)));
  }

  /** With no cache of its own, it uses the user's. */
  Cinchona cinchona() {
    Cinchona cinchona = Cinchona.create().onWarning(this::warn);
    return cache == null ? cinchona : cinchona.cacheIn(cache);
  }

  /** Shows the compiler's warnings at once. */
  public void warn(String text) {
    err.print(text);
    err.flush();
  }
}
