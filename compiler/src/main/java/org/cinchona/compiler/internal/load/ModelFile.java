package org.cinchona.compiler.internal.load;

import java.util.List;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Source;

/**
 * One parsed file.
 *
 * @param portableName its path from the outermost file's folder, the same on any machine
 * @param sha256 the hash of its bytes
 * @param imports the identities of the files that it names
 */
public record ModelFile(
    Location location,
    String portableName,
    String sha256,
    Source source,
    List<Declaration> declarations,
    List<String> imports) {
  public Input input() {
    return new Input(location.toString(), portableName, sha256);
  }

  /** Returns its declarations of one kind. */
  public <T extends Declaration> List<T> all(Class<T> kind) {
    return declarations.stream().filter(kind::isInstance).map(kind::cast).toList();
  }
}
