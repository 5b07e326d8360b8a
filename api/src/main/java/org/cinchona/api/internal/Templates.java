package org.cinchona.api.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.compiler.internal.elaborate.Elaborator;
import org.cinchona.compiler.internal.emit.JavaText;
import org.cinchona.runtime.internal.Version;

/** Starts a model, or a Maven project with one. */
public final class Templates {

  private Templates() {}

  /** Returns the new file or folder. */
  public static Path start(String name, boolean maven) throws IOException {
    Path target = Path.of(maven || name.endsWith(".cin") ? name : name + ".cin");
    String stem = String.valueOf(target.getFileName()).replaceAll("\\.cin$", "");
    if (!stem.matches("\\p{L}[\\p{L}\\p{Nd} _-]*")) {
      throw new BadRequest(
          "'" + stem + "' cannot name a model",
          "start with a letter, and use letters, digits, - and _");
    }
    if (Files.exists(target, LinkOption.NOFOLLOW_LINKS)) {
      throw new BadRequest(target + " already exists", "choose another name; nothing was changed");
    }
    String model = Elaborator.modelName(stem);
    if (maven && Set.of("Main", "Results", "String", "System").contains(model)) {
      model += "Model";
    }
    Map<String, String> words =
        Map.of(
            "@MODEL@",
            model,
            "@CLASS@",
            JavaText.className(model),
            "@VERSION@",
            Version.CURRENT,
            "@ARTIFACT@",
            stem.replaceAll("[^\\w-]", "-"));
    if (maven) {
      write("pom.xml", target.resolve("pom.xml"), words);
      write("model.cin", target.resolve("src/main/cinchona/study/" + stem + ".cin"), words);
      write("Main.java", target.resolve("src/main/java/study/Main.java"), words);
    } else {
      write("model.cin", target, words);
    }
    return target;
  }

  private static void write(String template, Path file, Map<String, String> words)
      throws IOException {
    try (InputStream in =
        Objects.requireNonNull(
            Templates.class.getResourceAsStream("templates/" + template + ".txt"))) {
      String text = new String(in.readAllBytes(), StandardCharsets.UTF_8);
      for (Map.Entry<String, String> word : words.entrySet()) {
        text = text.replace(word.getKey(), word.getValue());
      }
      Files.createDirectories(Objects.requireNonNull(file.toAbsolutePath().getParent()));
      Files.writeString(file, text, StandardOpenOption.CREATE_NEW);
    }
  }
}
