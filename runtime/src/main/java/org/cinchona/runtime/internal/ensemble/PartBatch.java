package org.cinchona.runtime.internal.ensemble;

import java.io.Serializable;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.output.RunInParts;
import org.cinchona.runtime.internal.parts.Part;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.RunSpecification;
import org.cinchona.runtime.internal.request.Work;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.start.Calibration;
import org.jspecify.annotations.Nullable;

/** Some parts in a row of one run. */
final class PartBatch implements Work<PartBatch.Done> {
  private static final long serialVersionUID = 1L;

  record Done(List<RunInParts.Share> shares, long nanos) implements Serializable {}

  private final RunSpecification order;
  private final Calibration calibration;
  private final int run;
  private final int first;
  private final int end;

  /** On the machine that made it, a batch uses its thread's recorder. */
  private final transient @Nullable Supplier<Recorder> recorders;

  PartBatch(Setup setup, int run, int first, int end, Supplier<Recorder> recorders) {
    order = setup.request().specification();
    calibration =
        setup
            .calibration()
            .withStartsOf(
                setup.parts().all().subList(first, end).stream().map(Part::members).toList());
    this.run = run;
    this.first = first;
    this.end = end;
    this.recorders = recorders;
  }

  @Override
  public Done run(LoadedModel model) {
    Recorder recorder =
        recorders != null
            ? recorders.get()
            : new Recorder(new Setup(order.request(model).withCalibration(calibration)));
    long began = System.nanoTime();
    return new Done(
        IntStream.range(first, end).mapToObj(part -> recorder.apart().share(part, run)).toList(),
        System.nanoTime() - began);
  }
}
