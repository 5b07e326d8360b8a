package org.cinchona.runtime.internal.setup;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.ParameterValues;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.start.Calibration;

/** Finds the calibration that a request needs, part by part, and keeps it with the model. */
final class Calibrator {
  private Calibrator() {}

  /** Calibrates each parameter that has a target and no setting. */
  static Calibration of(Request request) {
    if (Calibration.open(request.model, request.settings).isEmpty()) {
      return Calibration.NONE;
    }
    boolean stepsMatter =
        request.model.eventTables().steps().fixed() || request.chosenEngine() == EngineKind.ODE;
    Request first =
        new Request(request.loaded)
            .withSettings(Objects.requireNonNullElse(request.firstSettings, request.settings))
            .withEngine(EngineKind.ODE)
            .withUntil(request.until)
            .withStep(stepsMatter ? request.step : null)
            .withTolerance(request.tolerance)
            .withRough(request.rough)
            .withThreads(request.threads)
            .withCalibration(Calibration.NONE);
    Request heard = first.withStages(request.stages).withFailures(request.failures);
    Calibration found =
        request.loaded.calibrations.get(
            first.specification(),
            () ->
                find(
                    upToTheTargets(
                        request.cluster == null ? heard : heard.withCluster(request.cluster))));
    if (request.failures == null && !found.failures().isEmpty()) {
      throw new RunFault(new TreeMap<>(found.failures()).firstEntry().getValue());
    }
    return found;
  }

  private static Request upToTheTargets(Request first) {
    double[] fixed = ParameterValues.unchecked(first.model, 0, first.settings);
    int declared = first.model.tables().defaults().until();
    double until =
        Calibration.open(first.model, first.settings).stream()
            .mapToDouble(target -> fixed[target.time()])
            .reduce(
                first.until != null ? first.until : declared < 0 ? 0 : fixed[declared], Math::max);
    return first.withUntil(until).withEvery(Math.max(1, until));
  }

  private static Calibration find(Request first) {
    Setup whole = new Setup(first);
    if (!whole.parts().all().isEmpty()) {
      return new CalibrationInParts(whole).run();
    }
    Calibration.Piece piece = CalibrationInParts.search(first, null);
    if (!piece.isSolved()) {
      throw new RunFault(
          Calibration.outOfReach(
              first.model, piece.results().stream().filter(result -> !result.met()).toList()));
    }
    return new Calibration(
        piece.results().stream()
            .sorted(Comparator.comparingInt(Calibration.Result::parameter))
            .toList(),
        piece.start() == null ? Map.of() : Map.of(List.of(), piece.start()),
        Map.of());
  }
}
