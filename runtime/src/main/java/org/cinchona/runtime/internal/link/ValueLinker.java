package org.cinchona.runtime.internal.link;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.OutputKind;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.Unit;

/**
 * Writes the parameters of some members, with their scenarios, priors and ranges, and the outputs
 * and observations.
 */
final class ValueLinker {
  private static final int[] NONE = {};

  private final Placement placement;
  private final Block block;
  private final ModelTables own;

  ValueLinker(Placement placement) {
    this.placement = placement;
    block = placement.block;
    own = block.tables;
  }

  private Home homeOf(int parameter) {
    return block.homeOf(block.slots.firstParameter() + parameter);
  }

  List<ModelTables.Parameter> parameters() {
    return placement.parameters.stream()
        .map(
            instance -> {
              ModelTables.Parameter parameter = own.parameters().get(instance.entry());
              return new ModelTables.Parameter(
                  block.members.filledIn(parameter.id(), homeOf(instance.entry()), instance.at()),
                  parameter.doc(),
                  parameter.unit(),
                  parameter.scale(),
                  parameter.plain());
            })
        .toList();
  }

  int[] definitions(Slots slots) {
    int[] definitions = new int[slots.firstLiteral() - slots.firstParameter()];
    for (int parameter = 0; parameter < own.definitions().length; parameter++) {
      for (int[] at : placement.instances(homeOf(parameter), Placement.NOWHERE)) {
        definitions[placement.parameterAt(parameter, at)] =
            placement.at(own.definitions()[parameter], at);
      }
    }
    return definitions;
  }

  List<ModelTables.Derived> derived() {
    return placement.each(
        own.derived(),
        derived -> homeOf(derived.parameter()),
        (derived, at) ->
            new ModelTables.Derived(
                placement.parameterAt(derived.parameter(), at),
                placement.parameterAt(derived.choice(), at)));
  }

  ModelTables.Scenario scenario(ModelTables.Scenario scenario) {
    List<int[]> given =
        placement.each(
            IntStream.range(0, scenario.parameters().length).boxed().toList(),
            i -> homeOf(scenario.parameters()[i]),
            (i, at) ->
                new int[] {
                  placement.parameterAt(scenario.parameters()[i], at),
                  placement.at(scenario.definitions()[i], at)
                });
    return new ModelTables.Scenario(
        scenario.name(),
        scenario.doc(),
        given.stream().mapToInt(pair -> pair[0]).toArray(),
        given.stream().mapToInt(pair -> pair[1]).toArray());
  }

  List<ModelTables.Prior> priors() {
    return placement
        .each(
            own.priors(),
            prior -> homeOf(prior.parameter()),
            (prior, at) ->
                new ModelTables.Prior(
                    placement.parameterAt(prior.parameter(), at),
                    prior.distribution(),
                    placement.at(prior.arguments(), at),
                    prior.site()))
        .stream()
        .sorted(Comparator.comparingInt(ModelTables.Prior::parameter))
        .toList();
  }

  /**
   * A member's start has a range for each of its strata, so the member checks those, and the whole
   * model the rest.
   */
  static boolean isMembers(Block block, ModelTables.Bound bound) {
    return bound.code() == Code.BAD_INITIAL && !block.homeOf(bound.value()).isNational();
  }

  List<ModelTables.Bound> bounds(Predicate<ModelTables.Bound> wanted) {
    Function<ModelTables.Bound, Home> home =
        bound -> block.homeOf(bound.value(), bound.low(), bound.high());
    return placement.each(
        own.bounds().stream().filter(wanted).toList(),
        home,
        (bound, at) ->
            new ModelTables.Bound(
                placement.at(bound.value(), at),
                placement.at(bound.low(), at),
                placement.at(bound.high(), at),
                bound.slack(),
                bound.code(),
                placement.named(bound.what(), home.apply(bound), at),
                bound.fix(),
                bound.site()));
  }

  List<NameOrder.Instance> columns() {
    return placement.inOrder(own.outputIds(), this::homeOfOutput);
  }

  private Home homeOfOutput(int number) {
    return block.shape.homes().get(block.shape.outputHomes()[number]);
  }

  ModelTables.Output output(NameOrder.Instance column) {
    ModelTables.Output output = own.outputs().get(column.entry());
    Home home = homeOfOutput(column.entry());
    int[] at = column.at();
    return new ModelTables.Output(
        block.members.filledIn(output.id(), home, at),
        output.doc(),
        output.labels().stream()
            .map(label -> block.members.filledIn(label, home, at, block.data.labels()))
            .toList(),
        block.members.filledIn(output.group(), home, at),
        output.unit(),
        output.whole(),
        output.kind(),
        placement.at(output.slot(), at),
        Arrays.stream(placement.at(output.counts(), at))
            .filter(count -> count != placement.zero())
            .toArray());
  }

  /** Returns an output with no name, for a value that a part hands over. */
  static ModelTables.Output export(int slot) {
    IndexedName none = IndexedName.of("");
    return new ModelTables.Output(
        none, "", List.of(), none, Unit.NONE, false, OutputKind.OTHER, slot, NONE);
  }

  List<ModelTables.Observation> observations() {
    IntFunction<Home> homes =
        number -> block.shape.homes().get(block.shape.observationHomes()[number]);
    return placement
        .inOrder(own.observations().stream().map(ModelTables.Observation::id).toList(), homes)
        .stream()
        .map(
            instance -> {
              ModelTables.Observation data = own.observations().get(instance.entry());
              Home home = homes.apply(instance.entry());
              int[] at = instance.at();
              return new ModelTables.Observation(
                  block.members.filledIn(data.id(), home, at),
                  data.distribution(),
                  block
                      .data
                      .observed()
                      .get(instance.entry())
                      .instances()
                      .get(block.members.instance(home, at))
                      .all(),
                  placement.at(data.observed(), at),
                  placement.at(data.arguments(), at),
                  placement.at(data.logDensity(), at),
                  data.site());
            })
        .toList();
  }
}
