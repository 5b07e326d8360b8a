package org.cinchona.compiler.internal.emit;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import javax.lang.model.element.Modifier;
import org.cinchona.runtime.internal.Records;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slot;
import org.cinchona.runtime.internal.model.TableCodec;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.cinchona.runtime.internal.model.Unit;

/**
 * Writes {@code Kernel.tables}: as calls of the tables' constructors, with slots by name, or packed
 * where a model is too large for that.
 */
final class TableSource {
  /**
   * Beyond this many transitions, compiling the calls would take longer than the rest of a build.
   */
  private static final int MAX_TRANSITIONS = 200;

  /** The same holds beyond this many numbers and names, which only long tables of data reach. */
  private static final int MAX_VALUES = 20_000;

  /** At up to ten bytes a value, this keeps a method well below a class file's 65,535 bytes. */
  private static final int VALUES_PER_METHOD = 2_000;

  /** Code, and the number of values that it holds itself. */
  private record Code(CodeBlock text, int size) {}

  private final ModelTables tables;
  private final JavaExpressions java;
  private final JavaText methodNames = new JavaText();
  private final List<MethodSpec> methods = new ArrayList<>();

  private TableSource(ModelTables tables, JavaExpressions java) {
    this.tables = tables;
    this.java = java;
  }

  static void addTo(
      TypeSpec.Builder kernel,
      ModelTables tables,
      JavaExpressions java,
      JavaText classNames,
      boolean forReading) {
    MethodSpec.Builder method =
        MethodSpec.methodBuilder("tables")
            .addAnnotation(Override.class)
            .addModifiers(Modifier.PUBLIC)
            .returns(ModelTables.class);
    if (!forReading
        || tables.transitions().size() > MAX_TRANSITIONS
        || valuesIn(tables) > MAX_VALUES) {

      kernel.addMethod(
          method
              .addComment("A large model's tables are packed. 'cinchona explain' prints them.")
              .addStatement("return $L", packed(tables))
              .build());
      return;
    }
    TableSource source = new TableSource(tables, java);
    MethodSpec all =
        source
            .signature("all", ClassName.get(ModelTables.class))
            .addCode("return $L;\n", source.record(tables).text())
            .build();
    // A class of their own gives the tables a constant pool of their own.
    TypeSpec holder =
        TypeSpec.classBuilder(classNames.unique("Tables"))
            .addModifiers(Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL)
            .addMethod(all)
            .addMethods(source.methods)
            .build();
    kernel.addMethod(method.addStatement("return $N.$N()", holder, all).build()).addType(holder);
  }

  /** Returns the expression that unpacks some tables. */
  static CodeBlock packed(Record tables) {
    return CodeBlock.of(
        "$T.decode($T.class, new $T[] {$L})",
        TableCodec.class,
        tables.getClass(),
        String.class,
        TableCodec.encode(tables).stream()
            .map(chunk -> CodeBlock.of("$S", chunk))
            .collect(CodeBlock.joining(",\n")));
  }

  private static int valuesIn(Object value) {
    if (value instanceof List<?> || value.getClass().isArray()) {
      return 1 + Records.items(value).stream().mapToInt(TableSource::valuesIn).sum();
    }
    return value instanceof Record
        ? Arrays.stream(value.getClass().getRecordComponents())
            .mapToInt(field -> valuesIn(Records.read(field, value)))
            .sum()
        : 1;
  }

  private Code value(Object value, RecordComponent field) {
    if (value instanceof TransitionTable transitions) {
      return transitions(transitions);
    }
    if (value instanceof Unit unit && unit.isOfTime() && !unit.isAny()) {
      String name =
          unit.equals(Unit.NONE)
              ? "NONE"
              : unit.equals(Unit.TIME) ? "TIME" : unit.equals(Unit.RATE) ? "RATE" : "";
      return name.isEmpty() ? record(unit) : new Code(CodeBlock.of("$T.$L", Unit.class, name), 1);
    }
    if (value instanceof List<?> || value.getClass().isArray()) {
      return sequence(value, field);
    }
    return value instanceof Record ? record(value) : new Code(scalar(value, field), 1);
  }

  private CodeBlock scalar(Object value, RecordComponent field) {
    if (value instanceof Integer number && number >= 0 && field.isAnnotationPresent(Slot.class)) {
      return CodeBlock.of("$L", java.index(number));
    }
    if (value instanceof Double number) {
      return JavaExpressions.literal(number);
    }
    if (value instanceof Enum<?> constant) {
      return CodeBlock.of("$T.$L", constant.getDeclaringClass(), constant.name());
    }
    return value instanceof String text
        ? JavaText.string(text)
        : CodeBlock.of(value instanceof Long ? "$LL" : "$L", value);
  }

  /** Writes a record on one line, or if it has many fields, each on its own after its name. */
  private Code record(Object record) {
    RecordComponent[] fields = record.getClass().getRecordComponents();
    boolean tall = fields.length > 7 && !(record instanceof TransitionTable.Row);
    List<Code> parts = new ArrayList<>();
    for (RecordComponent field : fields) {
      Code part = value(Records.read(field, record), field);
      if (part.size() > VALUES_PER_METHOD / fields.length) {
        part = method(field.getName(), TypeName.get(field.getGenericType()), part);
      }
      parts.add(
          tall
              ? new Code(CodeBlock.of("/* $L */ $L", field.getName(), part.text()), part.size())
              : part);
    }
    return joined(CodeBlock.of("new $T(", record.getClass()), parts, ")", tall);
  }

  private Code sequence(Object value, RecordComponent field) {
    List<?> items = Records.items(value);
    Slot slot = field.getAnnotation(Slot.class);
    List<Code> parts = new ArrayList<>();
    for (int i = 0; i < items.size(); i++) {
      boolean amount = slot != null && slot.paired() && value instanceof int[] && i % 2 == 1;
      parts.add(
          amount ? new Code(CodeBlock.of("$L", items.get(i)), 1) : value(items.get(i), field));
    }
    if (parts.isEmpty()) {
      return new Code(
          value instanceof List<?>
              ? CodeBlock.of("$T.of()", List.class)
              : CodeBlock.of("new $T {}", value.getClass()),
          1);
    }
    boolean tall =
        items.size() > 1 && (items.get(0) instanceof Record || items.get(0) instanceof int[]);
    return value instanceof List<?>
        ? list(parts, items.get(0).getClass(), field.getName(), tall)
        : array(parts, value.getClass(), field.getName(), tall);
  }

  private Code list(List<Code> parts, Class<?> element, String name, boolean tall) {
    Code whole = joined(CodeBlock.of("$T.of(", List.class), parts, ")", tall);
    if (whole.size() <= VALUES_PER_METHOD) {
      return whole;
    }
    Code array = array(parts, element.arrayType(), name, tall);
    return new Code(CodeBlock.of("$T.of($L)", List.class, array.text()), array.size());
  }

  /** Writes an array, in pieces with methods of their own if it is long. */
  private Code array(List<Code> parts, Class<?> type, String name, boolean tall) {
    CodeBlock open = CodeBlock.of("new $T {", type);
    List<Code> pieces = new ArrayList<>();
    for (int from = 0, to = 0; from < parts.size(); from = to) {
      for (int size = 0; to < parts.size() && size < VALUES_PER_METHOD; to++) {
        size += parts.get(to).size();
      }
      Code piece = joined(open, parts.subList(from, to), "}", tall);
      if (to - from == parts.size()) {
        return piece;
      }
      pieces.add(method(name, TypeName.get(type), piece));
    }
    return joined(CodeBlock.of("($T) joined(", type), pieces, ")", false);
  }

  private Code transitions(TransitionTable transitions) {
    List<Code> rows = new ArrayList<>();
    for (int transition = 0; transition < transitions.size(); transition++) {
      Code row = record(transitions.row(transition));
      String cited =
          JavaText.cite(tables.declarations().get(transitions.declaration()[transition]).site());
      rows.add(new Code(CodeBlock.of("// $L\n$L", cited, row.text()), row.size()));
    }
    Code list = list(rows, TransitionTable.Row.class, "transitions", !rows.isEmpty());
    String fields =
        Arrays.stream(TransitionTable.Row.class.getRecordComponents())
            .map(RecordComponent::getName)
            .collect(Collectors.joining(", "));
    methods.add(
        signature("transitions", ClassName.get(TransitionTable.class))
            .addComment("A row holds: $L.", fields)
            .addCode("return $T.of($L);\n", TransitionTable.class, list.text())
            .build());
    return new Code(CodeBlock.of("$N()", methods.get(methods.size() - 1)), 1);
  }

  private Code method(String name, TypeName type, Code body) {
    MethodSpec method = signature(name, type).addCode("return $L;\n", body.text()).build();
    methods.add(method);
    return new Code(CodeBlock.of("$N()", method), 1);
  }

  private MethodSpec.Builder signature(String name, TypeName type) {
    return MethodSpec.methodBuilder(methodNames.unique(name))
        .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
        .returns(type);
  }

  private static Code joined(CodeBlock open, List<Code> parts, String close, boolean tall) {
    CodeBlock items = CodeBlock.join(parts.stream().map(Code::text).toList(), tall ? ",\n" : ",$W");
    return new Code(
        CodeBlock.of(tall ? "$L\n$>$L$<$L" : "$L$L$L", open, items, close),
        1 + parts.stream().mapToInt(Code::size).sum());
  }
}
