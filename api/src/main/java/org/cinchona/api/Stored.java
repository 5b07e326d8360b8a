package org.cinchona.api;

import java.nio.file.Path;
import java.util.List;

/**
 * A folder of results that a task has written.
 *
 * @param folder where they are
 * @param files their names
 * @param setAside an earlier command's tables, which are now in the subfolder {@code earlier}
 * @param summary a short account, for a terminal
 * @param warnings about the results, such as chains that have not mixed
 */
public record Stored(
    Path folder,
    List<String> files,
    List<String> setAside,
    String summary,
    List<String> warnings) {}
