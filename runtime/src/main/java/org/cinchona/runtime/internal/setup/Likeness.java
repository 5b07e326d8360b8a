package org.cinchona.runtime.internal.setup;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.MemberClasses;
import org.cinchona.runtime.internal.parts.Part;

/**
 * How alike the single members of a model are: by the distance between the values that their runs
 * read, each in units of its spread.
 */
final class Likeness {
  /** The search looks at so many parts, so that its cost grows only as their number does. */
  private static final int LOOKED_AT = 1000;

  private final int[] classes;
  private final double[][] places;

  Likeness(Setup whole) {
    List<Part> parts = whole.parts().all();
    MemberClasses members = Objects.requireNonNull(whole.request().loaded.placement).block.members;
    classes =
        parts.stream()
            .mapToInt(
                part ->
                    part.members().size() == 1 ? members.classOf(part.members().get(0)) : Home.NONE)
            .toArray();
    places =
        parts.stream()
            .map(
                part ->
                    Arrays.stream(part.parametersRead())
                        .mapToDouble(whole::parameter)
                        .map(Functions::finite)
                        .toArray())
            .toArray(double[][]::new);
    for (int[] alike :
        Buckets.of(
            members.classes(),
            IntStream.range(0, classes.length).filter(part -> classes[part] != Home.NONE).toArray(),
            part -> classes[part])) {
      for (int i = 0; alike.length > 0 && i < places[alike[0]].length; i++) {
        int value = i;
        double spread =
            Math.sqrt(
                StatUtils.populationVariance(
                    Arrays.stream(alike).mapToDouble(part -> places[part][value]).toArray()));
        Arrays.stream(alike)
            .forEach(part -> places[part][value] = spread > 0 ? places[part][value] / spread : 0);
      }
    }
  }

  /** Returns the part most like one, among those before an end that pass a test. */
  Optional<Integer> nearest(int part, int end, IntPredicate wanted) {
    return IntStream.range(0, Math.min(end, LOOKED_AT))
        .filter(other -> classes[part] != Home.NONE && classes[other] == classes[part])
        .filter(wanted)
        .boxed()
        .min(Comparator.comparingDouble(other -> MathArrays.distance(places[part], places[other])));
  }
}
