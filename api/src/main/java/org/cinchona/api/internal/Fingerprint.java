package org.cinchona.api.internal;

import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.layout.FormulaHashes;
import org.cinchona.compiler.internal.load.Hashes;
import org.cinchona.runtime.internal.Records;
import org.cinchona.runtime.internal.fault.Site;
import org.cinchona.runtime.internal.link.Placement;
import org.cinchona.runtime.internal.model.Definitions;
import org.cinchona.runtime.internal.model.Incidental;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slot;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.model.TableCodec;
import org.cinchona.runtime.internal.parts.Part;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.setup.Setup;
import org.jspecify.annotations.Nullable;

/**
 * A hash of what some runs read of their model: its dynamics, the values of their scenario, and
 * whatever else is named. Comments, other scenarios, other outputs and settings for reports are no
 * part of it.
 */
final class Fingerprint {
  private final Setup setup;
  private final ModelTables tables;
  private final FormulaHashes formulas;

  /** The slots that have been met. */
  private final BitSet read = new BitSet();

  /** The totals that no run reads, once they are known. */
  private final BitSet unread = new BitSet();

  private long hash;

  private Fingerprint(Setup setup, FormulaHashes formulas) {
    this.setup = setup;
    this.formulas = formulas;
    tables = setup.model().tables();
  }

  /** {@code more} are further parts of the tables, and {@code slots} further formulas. */
  static String of(Setup setup, FormulaHashes formulas, List<?> more, IntStream slots) {
    Placement placement = setup.request().loaded.placement;
    if (placement == null) {
      return ofLinked(setup, formulas, more, slots);
    }
    String whole = ofLinked(setup, formulas.linked(placement), more, slots);
    if (!setup.request().loaded.isShell()) {
      return whole;
    }
    // A shell has no rules. They are those of one member of each class, with all members' data.
    long hash =
        FormulaHashes.mix(
            FormulaHashes.mix(0, whole), Hashes.of(TableCodec.pack(placement.block.data)));
    for (Part part : setup.sampleParts()) {
      Setup own = setup.of(part);
      hash =
          FormulaHashes.mix(
              hash,
              ofLinked(
                  own,
                  formulas.linked(part.placement()),
                  List.of(),
                  own.model().tables().outputs().stream().mapToInt(ModelTables.Output::slot)));
    }

    return HexFormat.of().toHexDigits(hash);
  }

  private static String ofLinked(
      Setup setup, FormulaHashes formulas, List<?> more, IntStream slots) {
    Fingerprint print = new Fingerprint(setup, formulas);
    int[] named = slots.toArray();
    print.addModel(more, named);
    Slots layout = print.tables.slots();
    print.unread.set(layout.active(), layout.variables());
    Arrays.stream(print.tables.startTables().totals()).forEach(print.unread::set);
    print.unread.andNot(layout.withInputs(print.read));
    print.hash = 0;
    print.addModel(more, named);
    print.addValues(setup.request().scenario);
    if (!print.tables.startTables().targets().isEmpty()) {
      print.addValues(0);
    }
    return HexFormat.of().toHexDigits(print.hash);
  }

  private void addModel(List<?> more, int[] slots) {
    Options options = setup.options();
    StartTables start = tables.startTables();
    add(
        List.of(
            options.engine(),
            options.runs(),
            options.seed(),
            options.times(),
            options.step(),
            setup.model().axis(),
            start.kind(),
            more),
        null);
    add(
        List.of(
            tables.switches(),
            tables.starts(),
            tables.bounds(),
            tables.eventTables(),
            tables.delayTables()),
        null);
    IntStream.range(0, tables.transitions().size())
        .forEach(transition -> add(tables.transitions().row(transition), null));
    IntStream.concat(IntStream.of(start.period()), Arrays.stream(slots)).forEach(this::addSlot);
    for (StartTables.Target target : start.targets()) {
      IntStream.of(
              slotOf(target.parameter()),
              target.low(),
              target.high(),
              target.left(),
              target.right(),
              target.time())
          .forEach(this::addSlot);
    }
    for (ModelTables.Prior prior : tables.priors()) {
      add(prior.distribution(), null);
      IntStream.concat(IntStream.of(slotOf(prior.parameter())), Arrays.stream(prior.arguments()))
          .forEach(this::addSlot);
    }
    BitSet under = tables.slots().withInputs(read);
    for (ModelTables.Accrual accrual : tables.accruals()) {
      if (under.get(accrual.total())) {
        add(accrual, null);
        addSlot(tables.defaults().discount());
      }
    }
  }

  private int slotOf(int parameter) {
    return tables.slots().firstParameter() + parameter;
  }

  /** Adds the definition of each parameter that is read, and each value from a table. */
  private void addValues(int scenario) {
    Slots slots = tables.slots();
    Definitions definitions =
        new Definitions(setup.model(), scenario, setup.request().settings.keySet());
    BitSet under = new BitSet();
    for (int slot : definitions.order(read.stream().toArray(), new BitSet())) {
      under.set(slot);
    }
    // A sum does not depend on the order of the parameters.
    hash =
        FormulaHashes.mix(
            hash,
            under.stream()
                .filter(slot -> slot >= slots.firstParameter() && slot < slots.firstLiteral())
                .mapToLong(
                    slot ->
                        Arrays.stream(definitions.inputsOf(slot))
                            .mapToLong(input -> formulas.bySlot()[input])
                            .reduce(formulas.bySlot()[slot], FormulaHashes::mix))
                .sum());
    Arrays.stream(formulas.data())
        .filter(under::get)
        .forEach(slot -> add(slots.literals()[slot - slots.firstLiteral()], null));
  }

  private void addSlot(int slot) {
    if (slot >= 0) {
      read.set(slot);
    }
    hash = FormulaHashes.mix(hash, slot < 0 ? slot : formulas.bySlot()[slot]);
  }

  /** {@code slot} is how the numbers within a value are marked. */
  private void add(Object value, @Nullable Slot slot) {
    if (value instanceof Record) {
      for (RecordComponent component :
          value instanceof Site ? new RecordComponent[0] : value.getClass().getRecordComponents()) {
        if (!component.isAnnotationPresent(Incidental.class)) {
          add(Records.read(component, value), component.getAnnotation(Slot.class));
        }
      }
    } else if (value instanceof int[] pairs && slot != null && slot.paired()) {
      for (int i = 0; i < pairs.length; i += 2) {
        if (!unread.get(pairs[i])) {
          hash =
              FormulaHashes.mix(FormulaHashes.mix(hash, formulas.bySlot()[pairs[i]]), pairs[i + 1]);
        }
      }
      hash = FormulaHashes.mix(hash, "]");
    } else if (value instanceof List<?> || value.getClass().isArray()) {
      Records.items(value).forEach(item -> add(item, slot));
      hash = FormulaHashes.mix(hash, "]");
    } else if (value instanceof Integer number && slot != null) {
      addSlot(number);
    } else {
      hash = FormulaHashes.mix(hash, value.toString());
    }
  }
}
