package org.cinchona.runtime.internal;

import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Reads and makes records of any type, for the formats that follow their components. */
public final class Records {
  private Records() {}

  /** Returns a component, unless it is null. */
  public static Optional<Object> find(RecordComponent component, Object record) {
    try {
      return Optional.ofNullable(component.getAccessor().invoke(record));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  public static Object read(RecordComponent component, Object record) {
    return find(component, record).orElseThrow();
  }

  /** Returns what makes a record from its components, in order. */
  public static <R> Function<Object[], R> maker(Class<R> type) {
    try {
      Constructor<R> constructor =
          type.getConstructor(
              Arrays.stream(type.getRecordComponents())
                  .map(RecordComponent::getType)
                  .toArray(Class<?>[]::new));
      return values -> {
        try {
          return constructor.newInstance(values);
        } catch (ReflectiveOperationException e) {
          throw new IllegalStateException(e);
        }
      };
    } catch (NoSuchMethodException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Returns the items of a list, or of an array of any type. */
  public static List<?> items(Object value) {
    return value instanceof List<?> list
        ? list
        : IntStream.range(0, Array.getLength(value)).mapToObj(i -> Array.get(value, i)).toList();
  }
}
