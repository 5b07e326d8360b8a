package org.cinchona.cli.internal;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.cinchona.cli.internal.explore.ExploreServer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Open a local page with a control for each parameter and scenario.")
final class ExploreCommand implements Action {
  @Mixin private ModelArgument model = new ModelArgument();

  @Option(names = "--no-browser", description = "Only print the page's address.")
  private boolean noBrowser;

  @Override
  public void run(Console console) {
    // A file that is not there is refused now. Faults in its text show on the page.
    model.load(console).text();
    try (ExploreServer server = new ExploreServer(console.cinchona(), model.path, Main::describe)) {
      console.out().print(server.address() + "\n");
      console.out().flush();
      console.warn("Press Ctrl-C to stop.\n");
      if (!noBrowser) {
        open(server.address(), console);
      }
      new CountDownLatch(1).await();
    } catch (IOException unbound) {
      throw new Refusal(
          "cannot listen on this machine: " + unbound.getMessage(),
          "let Java use the loopback address");
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    }
  }

  private static void open(String address, Console console) {
    String system = System.getProperty("os.name");
    List<String> command =
        system.startsWith("Windows")
            ? List.of("rundll32", "url.dll,FileProtocolHandler", address)
            : List.of(system.startsWith("Mac") ? "open" : "xdg-open", address);
    try {
      new ProcessBuilder(command)
          .redirectErrorStream(true)
          .redirectOutput(ProcessBuilder.Redirect.DISCARD)
          .start();
    } catch (IOException noBrowser) {
      console.warn("No browser was found. Open the address in one.\n");
    }
  }
}
