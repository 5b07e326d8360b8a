package org.cinchona.api.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.nio.file.Path;
import org.cinchona.api.Cinchona;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LibraryRevisionsTest {
  @Test
  void aCheckpointKnowsTheRevisedFilesByTheirFirstHashes(@TempDir Path cache) {
    JsonObject record =
        JsonParser.parseString(
                Cinchona.create()
                    .cacheIn(cache)
                    .load("library:malaria/cambodia.cin")
                    .study()
                    .run()
                    .describe())
            .getAsJsonObject();
    assertThat(LibraryRevisions.inputsOf(record))
        .contains(
            "f4d1c97f9ba7df8567db4cf7179e07029bf9e2b750a484b390237e7c03f94efa",
            "04bc192126d9fed57641f25932a704e8e968ae994dad85473c54115d4a4190f5");
  }
}
