package org.cinchona.api.internal;

import com.google.gson.JsonObject;
import java.util.Map;

/** Lets a checkpoint outlive edits to the library that change no run, such as a comment. */
final class LibraryRevisions {
  /** The SHA-256 of such a file as it is now, and as checkpoints know it. */
  static final Map<String, String> FIRST_HASHES =
      Map.of(
          // malaria/malaria.cin
          "7f873a3ecef07bc67a1fe770b332ee5390655ce4cd476010ba0bc1fef9768b1b",
          "04bc192126d9fed57641f25932a704e8e968ae994dad85473c54115d4a4190f5",
          // malaria/cambodia.cin
          "b3f512f9664728f5045001c4ce95017de539325e6b96ada17888bf1cffd2b7cc",
          "f4d1c97f9ba7df8567db4cf7179e07029bf9e2b750a484b390237e7c03f94efa");

  private LibraryRevisions() {}

  /** Returns the inputs of run.json, as a checkpoint's identity has them. */
  static String inputsOf(JsonObject record) {
    String inputs = record.get("inputs").toString();
    for (Map.Entry<String, String> hashes : FIRST_HASHES.entrySet()) {
      inputs = inputs.replace(hashes.getKey(), hashes.getValue());
    }
    return inputs;
  }
}
