package org.cinchona.runtime.internal.model;

import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;

/**
 * Packs a model's tables into string constants, the only bulk data that a class file can hold. The
 * format follows the records' fields and belongs to one release, which generated code names.
 */
public final class TableCodec {
  /** Well under the class file's limit of 65,535 bytes for one string. */
  private static final int CHUNK = 60_000;

  private record Layout(RecordComponent[] fields, Constructor<?> constructor) {}

  /** Looking a record up costs far more than writing it. */
  private static final ClassValue<Layout> LAYOUTS =
      new ClassValue<>() {
        @Override
        protected Layout computeValue(Class<?> type) {
          RecordComponent[] fields = type.getRecordComponents();
          try {
            return new Layout(
                fields,
                type.getConstructor(
                    Arrays.stream(fields).map(RecordComponent::getType).toArray(Class<?>[]::new)));
          } catch (NoSuchMethodException e) {
            throw new IllegalStateException(e);
          }
        }
      };

  private TableCodec() {}

  public static byte[] pack(Record tables) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(new DeflaterOutputStream(bytes)))) {
      write(out, tables);
    } catch (IOException | ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
    return bytes.toByteArray();
  }

  public static List<String> encode(Record tables) {
    String text = Base64.getEncoder().encodeToString(pack(tables));
    List<String> chunks = new ArrayList<>();
    for (int i = 0; i < text.length(); i += CHUNK) {
      chunks.add(text.substring(i, Math.min(text.length(), i + CHUNK)));
    }
    return chunks;
  }

  public static <T> T decode(Class<T> type, String[] chunks) {
    return unpack(type, Base64.getDecoder().decode(String.join("", chunks)));
  }

  static <T> T unpack(Class<T> type, byte[] packed) {
    try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(packed))) {
      return type.cast(new Unpacker(ByteBuffer.wrap(in.readAllBytes())).read(type));
    } catch (IOException | ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  private static void write(DataOutputStream out, Object value)
      throws IOException, ReflectiveOperationException {
    if (value instanceof Integer number) {
      writeInt(out, number);
    } else if (value instanceof Long number) {
      out.writeLong(number);
    } else if (value instanceof Double number) {
      out.writeDouble(number);
    } else if (value instanceof Boolean flag) {
      out.writeBoolean(flag);
    } else if (value instanceof String text) {
      byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
      writeInt(out, bytes.length);
      out.write(bytes);
    } else if (value instanceof Enum<?> constant) {
      write(out, constant.name());
    } else if (value instanceof List<?> list) {
      write(out, list.toArray());
    } else if (value instanceof int[] numbers) {
      writeInt(out, numbers.length);
      // Neighbours are mostly close, and their differences pack well.
      for (int i = 0; i < numbers.length; i++) {
        writeInt(out, numbers[i] - (i > 0 ? numbers[i - 1] : 0));
      }
    } else if (value.getClass().isArray()) {
      writeInt(out, Array.getLength(value));
      for (int i = 0; i < Array.getLength(value); i++) {
        write(out, Array.get(value, i));
      }
    } else {
      for (RecordComponent field : LAYOUTS.get(value.getClass()).fields()) {
        write(out, field.getAccessor().invoke(value));
      }
    }
  }

  /** Writes seven bits to a byte, with the sign in the lowest. */
  private static void writeInt(DataOutputStream out, int value) throws IOException {
    int rest = (value << 1) ^ (value >> 31);
    for (; (rest & ~0x7F) != 0; rest >>>= 7) {
      out.write(rest | 0x80);
    }
    out.write(rest);
  }

  private static final class Unpacker {
    private final ByteBuffer in;

    Unpacker(ByteBuffer in) {
      this.in = in;
    }

    Object read(Type type) throws ReflectiveOperationException {
      if (type instanceof ParameterizedType list) {
        return List.of((Object[]) readArray((Class<?>) list.getActualTypeArguments()[0]));
      }
      Class<?> raw = (Class<?>) type;
      if (raw == int[].class) {
        int[] numbers = new int[readInt()];
        for (int i = 0; i < numbers.length; i++) {
          numbers[i] = readInt() + (i > 0 ? numbers[i - 1] : 0);
        }
        return numbers;
      }
      if (raw.isArray()) {
        return readArray(raw.getComponentType());
      }
      if (raw.isEnum()) {
        return raw.getField((String) read(String.class)).get(null);
      }
      if (raw.isRecord()) {
        return readRecord(raw);
      }
      return switch (raw.getName()) {
        case "int" -> readInt();
        case "long" -> in.getLong();
        case "double" -> in.getDouble();
        case "boolean" -> in.get() != 0;
        default -> {
          byte[] bytes = new byte[readInt()];
          in.get(bytes);
          yield new String(bytes, StandardCharsets.UTF_8);
        }
      };
    }

    private Object readArray(Class<?> element) throws ReflectiveOperationException {
      Object array = Array.newInstance(element, readInt());
      for (int i = 0; i < Array.getLength(array); i++) {
        Array.set(array, i, read(element));
      }
      return array;
    }

    private Object readRecord(Class<?> type) throws ReflectiveOperationException {
      Layout layout = LAYOUTS.get(type);
      Object[] values = new Object[layout.fields().length];
      for (int i = 0; i < values.length; i++) {
        Class<?> raw = layout.fields()[i].getType();
        values[i] = read(raw == List.class ? layout.fields()[i].getGenericType() : raw);
      }
      return layout.constructor().newInstance(values);
    }

    private int readInt() {
      int value = 0;
      for (int shift = 0; ; shift += 7) {
        byte next = in.get();
        value |= (next & 0x7F) << shift;
        if (next >= 0) {
          return (value >>> 1) ^ -(value & 1);
        }
      }
    }
  }
}
