package org.cinchona.grammar.internal;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;

/**
 * The text of one model file.
 *
 * @param name what messages call the file
 * @param text the decoded text, with line feeds alone
 */
public record Source(String name, String text) {
  /** The largest model file, in bytes. */
  public static final int MAX_BYTES = 16 << 20;

  /** Decodes a file as editors save it: UTF-8, UTF-16, UTF-32 or Windows-1252, any line ends. */
  public static Source decode(String name, byte[] bytes) {
    String text = characters(bytes).replace("\r\n", "\n").replace('\r', '\n');
    if (text.startsWith("\uFEFF")) {
      text = text.substring(1);
    }
    // DOS editors end a file with Ctrl-Z.
    if (text.endsWith("\u001A")) {
      text = text.substring(0, text.length() - 1);
    }
    return new Source(
        name,
        text.length() == bytes.length ? text : Normalizer.normalize(text, Normalizer.Form.NFC));
  }

  /** Tells whether bytes are in no Unicode encoding, and so are taken for Windows-1252. */
  public static boolean isLegacy(byte[] bytes) {
    return characters(bytes).equals(new String(bytes, Charset.forName("windows-1252")));
  }

  private static String characters(byte[] bytes) {
    if (startsWith(bytes, 0xFF, 0xFE, 0, 0)) {
      return new String(bytes, Charset.forName("UTF-32LE"));
    }
    if (startsWith(bytes, 0, 0, 0xFE, 0xFF)) {
      return new String(bytes, Charset.forName("UTF-32BE"));
    }
    // Without a mark, UTF-16 shows by the zero half of its first character, which is ASCII.
    if (startsWith(bytes, 0xFF, 0xFE) || (bytes.length > 1 && bytes[0] != 0 && bytes[1] == 0)) {
      return new String(bytes, StandardCharsets.UTF_16LE);
    }
    if (startsWith(bytes, 0xFE, 0xFF) || (bytes.length > 1 && bytes[0] == 0 && bytes[1] != 0)) {
      return new String(bytes, StandardCharsets.UTF_16BE);
    }
    // The lenient decoder is much the faster, and leaves a mark wherever it has failed.
    String lenient = new String(bytes, StandardCharsets.UTF_8);
    if (lenient.indexOf('\uFFFD') < 0) {
      return lenient;
    }
    try {
      return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException notUtf8) {
      int start = startsWith(bytes, 0xEF, 0xBB, 0xBF) ? 3 : 0;
      return new String(bytes, start, bytes.length - start, Charset.forName("windows-1252"));
    }
  }

  private static boolean startsWith(byte[] bytes, int... prefix) {
    for (int i = 0; i < prefix.length; i++) {
      if (i >= bytes.length || (bytes[i] & 0xFF) != prefix[i]) {
        return false;
      }
    }
    return true;
  }

  /** Returns a line by its number from 1, or nothing past the end. */
  public String line(int number) {
    return text.lines().skip(number - 1L).findFirst().orElse("");
  }

  /** Returns the place for a fault of the file as a whole. */
  public Span start() {
    return new Span(this, 1, 1, 1);
  }
}
