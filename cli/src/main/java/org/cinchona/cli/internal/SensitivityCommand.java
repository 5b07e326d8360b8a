package org.cinchona.cli.internal;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Find the parameters that the final outputs depend on most.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class SensitivityCommand implements Action {

  private enum Method {
    OAT,
    PRCC,
    SOBOL
  }

  @Mixin private RunOptions options = new RunOptions();

  @Option(
      names = "--method",
      paramLabel = "oat|prcc|sobol",
      description = "One at a time (the default), or over the declared distributions.")
  private Method method = Method.OAT;

  @Option(
      names = "--param",
      paramLabel = "NAME[.MEMBER]",
      description = "A parameter to analyse; may be repeated. Default: all.")
  private List<String> parameters = new ArrayList<>();

  @Option(
      names = "--factor",
      paramLabel = "F",
      split = ",",
      description = "For oat, what to scale by; may be repeated. Default: 0.8 and 1.2.")
  private List<Double> factors = new ArrayList<>();

  @Option(
      names = "--samples",
      paramLabel = "N",
      description = "For prcc and sobol, the size of the sample. Default: 256.")
  private @Nullable Integer samples;

  @Override
  public void run(Console console) {
    if (method == Method.OAT ? samples != null : !factors.isEmpty()) {
      throw new WrongFlags(
          "--factor is for --method oat, and --samples for the others",
          "remove it, or change the method");
    }
    options.run(
        console,
        study -> {
          parameters.forEach(study::parameter);
          return switch (method) {
            case OAT -> study.oneAtATime(factors);
            case PRCC -> study.prcc(samples);
            case SOBOL -> study.sobol(samples);
          };
        });
  }
}
