package org.cinchona.cli.internal;

import org.cinchona.compiler.internal.Explanation;
import org.cinchona.compiler.internal.expand.Flat;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Check a model without running it.")
final class CheckCommand implements Action {
  @Mixin private ModelArgument model = new ModelArgument();

  @Override
  public void run(Console console) {
    Flat flat = model.compile(console).flat();
    console.out().print(flat.checked().name() + " is valid: " + Explanation.size(flat) + "\n");
  }
}
