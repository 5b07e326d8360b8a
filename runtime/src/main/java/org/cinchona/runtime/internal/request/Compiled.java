package org.cinchona.runtime.internal.request;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.Serializable;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A model as class files, which any machine with the runtime can load.
 *
 * @param classes by their names, and by its path the resource with the members of a block
 * @param patches the literals that data files have changed since the compile
 */
public record Compiled(String className, Map<String, byte[]> classes, Map<Integer, Double> patches)
    implements Serializable {
  /** Loads the classes, and returns their public {@code Model}. */
  public Handle<?> load() {
    ClassLoader loader =
        new ClassLoader(Compiled.class.getClassLoader()) {
          @Override
          protected Class<?> findClass(String name) throws ClassNotFoundException {
            byte[] bytes = classes.get(name);
            if (bytes == null) {
              throw new ClassNotFoundException(name);
            }
            return defineClass(name, bytes, 0, bytes.length);
          }

          @Override
          public @Nullable InputStream getResourceAsStream(String name) {
            byte[] bytes = classes.get(name);
            return bytes == null
                ? super.getResourceAsStream(name)
                : new ByteArrayInputStream(bytes);
          }
        };
    try {
      Handle<?> model = (Handle<?>) loader.loadClass(className).getField("MODEL").get(null);
      double[] literals = LoadedModel.of(model).linked.slots().literals();
      patches.forEach((place, value) -> literals[place] = value);
      return model;
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("cannot load the compiled model", e);
    }
  }
}
