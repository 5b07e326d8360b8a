package org.cinchona.cli.internal;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(description = "Check a model without running it.")
final class CheckCommand implements Action {
  @Mixin private ModelArgument model = new ModelArgument();

  @Override
  public void run(Console console) {
    console.out().print(model.load(console).check() + "\n");
  }
}
