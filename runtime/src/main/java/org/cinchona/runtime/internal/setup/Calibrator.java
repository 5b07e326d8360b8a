package org.cinchona.runtime.internal.setup;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.cinchona.runtime.internal.Tasks;
import org.cinchona.runtime.internal.meanfield.OdeStepper;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ParameterValues;
import org.cinchona.runtime.internal.parts.Part;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.run.Runs;
import org.cinchona.runtime.internal.start.Calibration;
import org.cinchona.runtime.internal.start.SteadyStart;
import org.cinchona.runtime.internal.start.TargetSearch;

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
    return request.loaded.calibrations.get(
        first.specification(), () -> find(upToTheTargets(first)));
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
    LinkedModel model = first.model;
    Setup whole = new Setup(first);
    List<Part> parts = whole.parts().all();
    List<Request> requests =
        parts.isEmpty() ? List.of(first) : parts.stream().map(whole::requestFor).toList();
    List<Calibration.Piece> pieces =
        Tasks.each(
            requests.size(),
            OdeStepper.isLarge(model) ? first.threads : 1,
            i -> search(requests.get(i)));
    List<Calibration.Result> results = new ArrayList<>();
    Map<LinkedModel, SteadyStart.Found> starts = new HashMap<>();
    for (int i = 0; i < pieces.size(); i++) {
      for (Calibration.Result own : pieces.get(i).results()) {
        results.add(
            parts.isEmpty() ? own : own.numbered(parts.get(i).parameterOf(model, own.parameter())));
      }
      SteadyStart.Found start = pieces.get(i).start();
      if (start != null) {
        starts.put(requests.get(i).model, start);
      }
    }
    return Calibration.of(model, results, starts);
  }

  private static Calibration.Piece search(Request request) {
    return new TargetSearch(
            request.model,
            request.settings,
            new Runs.Accuracy(request.tolerance, request.rough),
            (values, near) -> {
              Setup setup = new Setup(request.withSettings(values));
              SteadyStart start = setup.steadyStart(near, true);
              return new TargetSearch.Attempt(
                  setup.newResumableRun(start), setup.network().start(), start);
            })
        .run();
  }
}
