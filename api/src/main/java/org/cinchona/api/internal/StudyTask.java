package org.cinchona.api.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Work on a model that ends in tables. */
public interface StudyTask {
  /**
   * What was stored.
   *
   * @param summary a short account, for a terminal
   * @param warnings those of the results, beside the model's own
   */
  record Written(
      Path folder,
      List<String> files,
      List<String> setAside,
      String summary,
      List<String> warnings) {}

  /** Writes the main table alone. */
  void writeTo(OutputStream out) throws IOException;

  /** Writes every table and the report. With no folder, it takes results/MODEL. */
  Written storeIn(@Nullable Path folder) throws IOException;
}
