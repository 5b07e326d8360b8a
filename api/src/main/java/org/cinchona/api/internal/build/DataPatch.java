package org.cinchona.api.internal.build;

import com.google.gson.Gson;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.load.Hashes;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.compiler.internal.load.TableRead;
import org.cinchona.formats.internal.Answer;
import org.cinchona.formats.internal.Query;
import org.cinchona.formats.internal.TableException;

/**
 * How to read one data file again for a model that is already compiled.
 *
 * @param input the file's place among the build's inputs
 * @param fixed the hash of what must not have changed: the answer's shape, and any value that the
 *     compiler relied on
 * @param literals for each value, its place among the model's literals; {@link #UNUSED}; or {@link
 *     #RELIED_ON}
 */
record DataPatch(int input, Query query, String fixed, int[] literals) {
  static final int UNUSED = -1;
  static final int RELIED_ON = -2;

  /** The values of a model with an {@code index} are in its resource, which is made again. */
  static DataPatch of(int input, TableRead read, Map<Node, Integer> places, boolean index) {
    int[] literals =
        read.data().stream()
            .mapToInt(
                node -> index || node.isLiteral() ? RELIED_ON : places.getOrDefault(node, UNUSED))
            .toArray();
    return new DataPatch(input, read.query(), fixedPart(read.answer(), literals), literals);
  }

  private static String fixedPart(Answer answer, int[] literals) {
    boolean relied = literals.length == 0 || literals[0] == RELIED_ON;
    // An observation's messages name its cells.
    return Hashes.of(
        answer.shape()
            + answer.account().doubts()
            + answer.account().areDurations()
            + (relied
                ? Arrays.toString(answer.values())
                    + (answer instanceof Answer.Series series ? series.points().hashCode() : "")
                : answer.values().length));
  }

  /**
   * Puts a file's new values among the patches. Returns false if the model must be compiled again.
   */
  boolean apply(Location location, byte[] bytes, Map<Integer, Double> patches) {
    try {
      Answer answer = query.ask(TableRead.sheet(location, bytes, query.sheet()));
      boolean fits = fixedPart(answer, literals).equals(fixed);
      IntStream.range(0, fits ? literals.length : 0)
          .filter(i -> literals[i] >= 0)
          .forEach(i -> patches.put(literals[i], answer.values()[i]));
      return fits;
    } catch (TableException leftForTheCompilerToReport) {
      return false;
    }
  }

  void writeTo(DataOutputStream out) throws IOException {
    out.writeInt(input);
    Build.writeText(out, new Gson().toJson(query));
    out.writeUTF(fixed);
    out.writeInt(literals.length);
    for (int literal : literals) {
      out.writeInt(literal);
    }
  }

  static DataPatch readFrom(DataInputStream in) throws IOException {
    int input = in.readInt();
    Query query = new Gson().fromJson(Build.readText(in), Query.class);
    String fixed = in.readUTF();
    int[] literals = new int[in.readInt()];
    for (int i = 0; i < literals.length; i++) {
      literals[i] = in.readInt();
    }
    return new DataPatch(input, query, fixed, literals);
  }
}
