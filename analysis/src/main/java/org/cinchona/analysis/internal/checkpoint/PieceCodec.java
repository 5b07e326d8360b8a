package org.cinchona.analysis.internal.checkpoint;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.cinchona.analysis.internal.PieceResult;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.Site;
import org.jspecify.annotations.Nullable;

/** A piece in a checkpoint: its length, its bytes and their CRC-32. */
final class PieceCodec {
  private PieceCodec() {}

  static byte[] bytesOf(PieceResult piece) {
    byte[] fault =
        (piece.fault() == null ? "" : encode(piece.fault())).getBytes(StandardCharsets.UTF_8);
    int length =
        4 * Integer.BYTES
            + fault.length
            + Arrays.stream(piece.rows())
                .mapToInt(row -> Integer.BYTES + Double.BYTES * row.length)
                .sum();
    ByteBuffer bytes =
        ByteBuffer.allocate(length + 2 * Integer.BYTES).putInt(length).putInt(piece.rows().length);
    for (double[] row : piece.rows()) {
      bytes.putInt(row.length);
      bytes.asDoubleBuffer().put(row);
      bytes.position(bytes.position() + Double.BYTES * row.length);
    }
    bytes.putInt(piece.tries()).putInt(piece.failures()).putInt(fault.length).put(fault);
    return bytes.putInt(checksum(bytes.array(), Integer.BYTES, length)).array();
  }

  /** Returns the next piece, or null if it is not whole. */
  static @Nullable PieceResult read(ByteBuffer in) {
    int length = in.remaining() > 2 * Integer.BYTES ? in.getInt(in.position()) : 0;
    int start = in.position() + Integer.BYTES;
    if (length <= 0
        || length > in.remaining() - 2 * Integer.BYTES
        || in.getInt(start + length) != checksum(in.array(), in.arrayOffset() + start, length)) {
      return null;
    }
    double[][] rows = new double[in.position(start).getInt()][];
    for (int row = 0; row < rows.length; row++) {
      rows[row] = new double[in.getInt()];
      in.asDoubleBuffer().get(rows[row]);
      in.position(in.position() + Double.BYTES * rows[row].length);
    }
    int tries = in.getInt();
    int failures = in.getInt();
    byte[] fault = new byte[in.getInt()];
    in.get(fault).getInt();
    return new PieceResult(
        rows, tries, failures, decode(new String(fault, StandardCharsets.UTF_8)));
  }

  /** A fault is its fields with a NUL between them: cause, fix, code, site and notes. */
  private static String encode(Fault fault) {
    Site site = Objects.requireNonNullElse(fault.site(), new Site("", 0, 0, ""));
    return Stream.concat(
            Stream.of(
                fault.cause(),
                fault.fix(),
                fault.code() == null ? "" : fault.code().id(),
                site.file(),
                site.line(),
                site.column(),
                site.text()),
            fault.notes().stream())
        .map(field -> field.toString().replace('\0', ' '))
        .collect(Collectors.joining("\0"));
  }

  /** Earlier formats have only its whole message. */
  private static @Nullable Fault decode(String text) {
    List<String> fields = List.of(text.split("\0", -1));
    if (fields.size() == 1) {
      return text.isEmpty() ? null : Fault.of(text, "");
    }
    Iterator<String> next = fields.iterator();
    String cause = next.next();
    String fix = next.next();
    String id = next.next();
    Site site =
        new Site(
            next.next(), Integer.parseInt(next.next()), Integer.parseInt(next.next()), next.next());
    List<String> notes = new ArrayList<>();
    next.forEachRemaining(notes::add);
    return new Fault(
        Arrays.stream(Code.values()).filter(code -> code.id().equals(id)).findAny().orElse(null),
        site.line() == 0 ? null : site,
        cause,
        fix,
        notes);
  }

  private static int checksum(byte[] bytes, int from, int length) {
    CRC32 crc = new CRC32();
    crc.update(bytes, from, length);
    return (int) crc.getValue();
  }
}
