package org.cinchona.runtime.internal.setup;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.parts.Part;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.request.RunSpecification;
import org.cinchona.runtime.internal.request.Work;
import org.cinchona.runtime.internal.request.Workers;
import org.cinchona.runtime.internal.run.Runs;
import org.cinchona.runtime.internal.start.Calibration;
import org.cinchona.runtime.internal.start.SteadyStart;
import org.cinchona.runtime.internal.start.TargetSearch;
import org.jspecify.annotations.Nullable;

/**
 * Calibrates each part of a model alone. They go in waves, and each starts from the one most like
 * it among the waves before. The waves are fixed, so the results do not depend on the workers.
 */
final class CalibrationInParts {
  /**
   * Waves double up to this size. Workers stand idle at the end of each, and a longer one starts
   * from fewer solved parts.
   */
  private static final int LONGEST_WAVE = 64;

  private final Setup whole;
  private final Request request;
  private final List<Part> parts;
  private final List<Calibration.Piece> pieces = new ArrayList<>();

  /** One part's search. On the machine that made it, it has its setup already. */
  private static final class Search implements Work<Calibration.Piece> {
    private static final long serialVersionUID = 1L;

    private final RunSpecification order;
    private final int part;
    private final Calibration.@Nullable Piece like;
    private final transient @Nullable Setup whole;

    Search(Setup whole, int part, Calibration.@Nullable Piece like) {
      order = whole.request().specification();
      this.whole = whole;
      this.part = part;
      this.like = like;
    }

    @Override
    public Calibration.Piece run(LoadedModel model) {
      Setup setup =
          whole != null ? whole : new Setup(order.request(model).withCalibration(Calibration.NONE));
      try {
        return search(setup.requestFor(setup.parts().all().get(part)), like);
      } catch (RunFault failed) {
        return Calibration.Piece.without(failed.fault());
      }
    }
  }

  CalibrationInParts(Setup whole) {
    this.whole = whole;
    request = whole.request();
    parts = whole.parts().all();
  }

  /** Searches one model, from what was found for one like it. */
  static Calibration.Piece search(Request request, Calibration.@Nullable Piece like) {
    return new TargetSearch(
            request.model,
            request.settings,
            new Runs.Accuracy(request.tolerance, request.rough),
            (values, near, accuracy) -> {
              Setup setup =
                  new Setup(request.withSettings(values).withTolerance(accuracy.tolerance()));
              SteadyStart start = setup.steadyStart(near, true);
              return new TargetSearch.Attempt(
                  setup.newResumableRun(start), setup.network().start(), start);
            })
        .run(like);
  }

  Calibration run() {
    Likeness likeness = new Likeness(whole);
    String stage =
        "members of "
            + Objects.requireNonNull(request.loaded.placement).block.members.set()
            + " are calibrated";
    try (Workers workers = request.workers()) {
      while (pieces.size() < parts.size()) {
        int first = pieces.size();
        List<Search> wave =
            IntStream.range(
                    first,
                    Math.min(parts.size(), first + Math.max(2, Math.min(first, LONGEST_WAVE))))
                .mapToObj(
                    part ->
                        new Search(
                            whole,
                            part,
                            likeness
                                .nearest(part, first, solved -> pieces.get(solved).isSolved())
                                .map(pieces::get)
                                .orElse(null)))
                .toList();
        workers.forEach(
            wave.iterator(),
            piece -> {
              pieces.add(piece);
              request.stages.update(stage, pieces.size(), parts.size());
              if (request.failures != null && !piece.isSolved() && whole.parts().areApart()) {
                request.failures.accept(faultOf(pieces.size() - 1));
              }
            });
      }
    }
    return joined();
  }

  private Stream<Calibration.Result> resultsOf(int part) {
    return pieces.get(part).results().stream()
        .map(result -> result.numbered(parts.get(part).parameters()[result.parameter()]));
  }

  private Fault faultOf(int part) {
    Fault fault = pieces.get(part).fault();
    return fault == null
        ? Calibration.outOfReach(
            request.model, resultsOf(part).filter(result -> !result.met()).toList())
        : whole.parts().areApart() ? fault.withNote("in " + parts.get(part).name()) : fault;
  }

  private Calibration joined() {
    int[] failed =
        IntStream.range(0, parts.size()).filter(part -> !pieces.get(part).isSolved()).toArray();
    if (failed.length == parts.size() || (failed.length > 0 && request.failures == null)) {
      throw new RunFault(
          pieces.get(failed[0]).fault() != null
              ? faultOf(failed[0])
              : Calibration.outOfReach(
                  request.model,
                  Arrays.stream(failed)
                      .boxed()
                      .flatMap(this::resultsOf)
                      .filter(result -> !result.met())
                      .toList()));
    }
    Map<Integer, Fault> failures = new HashMap<>();
    Set<Integer> open =
        Calibration.open(request.model, request.settings).stream()
            .map(StartTables.Target::parameter)
            .collect(Collectors.toSet());
    Map<List<Integer>, SteadyStart.Found> starts = new HashMap<>();
    List<Calibration.Result> results = new ArrayList<>();
    for (int part = 0; part < parts.size(); part++) {
      SteadyStart.Found start = pieces.get(part).start();
      if (!pieces.get(part).isSolved()) {
        Fault fault = faultOf(part);
        Arrays.stream(parts.get(part).parameters())
            .filter(open::contains)
            .forEach(parameter -> failures.put(parameter, fault));
        continue;
      }
      resultsOf(part).forEach(results::add);
      if (start != null) {
        starts.put(parts.get(part).members(), start);
      }
    }
    results.sort(Comparator.comparingInt(Calibration.Result::parameter));
    return new Calibration(results, starts, failures);
  }
}
