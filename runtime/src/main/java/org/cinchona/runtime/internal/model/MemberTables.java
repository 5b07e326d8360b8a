package org.cinchona.runtime.internal.model;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;

/**
 * The members of the set that stays an index, and all that tables give. This is data, and no part
 * of the generated code.
 *
 * @param values for each of {@link BlockTables#data}, a value for each instance
 * @param observed for each observation of the block, the points of each instance
 */
public record MemberTables(
    List<String> names,
    List<String> labels,
    int[] classOf,
    double[][] values,
    List<Observed> observed) {
  /** Follows the class's name in that of its resource. */
  public static final String SUFFIX = ".members";

  /** The data of one observation's instances. */
  public record Observed(List<Points> instances) {}

  /** Those of one instance. */
  public record Points(List<ModelTables.Point> all) {}

  /**
   * Returns a resource's bytes. Its first line is a stamp of the release and of the class that it
   * is for.
   */
  public byte[] stamped(String stamp) {
    byte[] line = (stamp + "\n").getBytes(StandardCharsets.UTF_8);
    byte[] packed = TableCodec.pack(this);
    return ByteBuffer.allocate(line.length + packed.length).put(line).put(packed).array();
  }

  /** Reads the resource that stands beside a generated class. */
  public static MemberTables beside(Class<?> generated, String stamp) {
    String name = generated.getSimpleName() + SUFFIX;
    try (InputStream in = generated.getResourceAsStream(name)) {
      if (in == null) {
        throw new LinkageError(
            "The model's members are in the file "
                + name
                + ", which is not on the class path beside "
                + generated.getName()
                + ". Copy it there from beside the generated source.");
      }
      byte[] line = (stamp + "\n").getBytes(StandardCharsets.UTF_8);
      if (!Arrays.equals(in.readNBytes(line.length), line)) {
        throw new LinkageError(
            "The file "
                + name
                + " was not generated together with "
                + generated.getName()
                + ". Generate the model again, and use both of its files.");
      }
      return TableCodec.unpack(MemberTables.class, in.readAllBytes());
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
