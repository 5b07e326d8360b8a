package org.cinchona.cli.internal.lsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.cinchona.api.Cinchona;
import org.eclipse.lsp4j.CodeAction;
import org.eclipse.lsp4j.CodeActionContext;
import org.eclipse.lsp4j.CodeActionParams;
import org.eclipse.lsp4j.CompletionItem;
import org.eclipse.lsp4j.CompletionParams;
import org.eclipse.lsp4j.DefinitionParams;
import org.eclipse.lsp4j.Diagnostic;
import org.eclipse.lsp4j.DidCloseTextDocumentParams;
import org.eclipse.lsp4j.DidOpenTextDocumentParams;
import org.eclipse.lsp4j.DocumentSymbolParams;
import org.eclipse.lsp4j.HoverParams;
import org.eclipse.lsp4j.InitializeParams;
import org.eclipse.lsp4j.MessageActionItem;
import org.eclipse.lsp4j.MessageParams;
import org.eclipse.lsp4j.Position;
import org.eclipse.lsp4j.PublishDiagnosticsParams;
import org.eclipse.lsp4j.Range;
import org.eclipse.lsp4j.ReferenceContext;
import org.eclipse.lsp4j.ReferenceParams;
import org.eclipse.lsp4j.RenameParams;
import org.eclipse.lsp4j.ShowMessageRequestParams;
import org.eclipse.lsp4j.TextDocumentIdentifier;
import org.eclipse.lsp4j.TextDocumentItem;
import org.eclipse.lsp4j.TextEdit;
import org.eclipse.lsp4j.jsonrpc.Launcher;
import org.eclipse.lsp4j.launch.LSPLauncher;
import org.eclipse.lsp4j.services.LanguageClient;
import org.eclipse.lsp4j.services.TextDocumentService;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Drives the server over the real protocol. */
class EditorServerTest {
  private static final String BASE =
      """
      ## How often one bites.
      param bites = 0.3 / day
      population People {
        states S, I
        initial { S = 9, I = 1 }
        infection: S -> I at bites * People.I / 10
      }
      """;

  private static final String MAIN =
      "import \"base.cin\"\nscenario more { bites = 1 / day }\noutput twice = 2 * bites\n";

  @TempDir Path folder;

  private final BlockingQueue<PublishDiagnosticsParams> published = new LinkedBlockingQueue<>();
  private TextDocumentService texts;
  private TextDocumentIdentifier main;
  private Pipe toServer;
  private org.eclipse.lsp4j.services.LanguageServer server;
  private FutureTask<Boolean> served;

  @BeforeEach
  void start() throws Exception {
    Files.writeString(folder.resolve("base.cin"), BASE);
    main =
        new TextDocumentIdentifier(
            Files.writeString(folder.resolve("main.cin"), MAIN).toUri().toString());
    toServer = Pipe.open();
    Pipe toClient = Pipe.open();
    served =
        new FutureTask<>(
            () ->
                EditorServer.serve(
                    Cinchona.create(),
                    Channels.newInputStream(toServer.source()),
                    Channels.newOutputStream(toClient.sink())));
    new Thread(served).start();

    Launcher<org.eclipse.lsp4j.services.LanguageServer> launcher =
        LSPLauncher.createClientLauncher(
            new Listener(published),
            Channels.newInputStream(toClient.source()),
            Channels.newOutputStream(toServer.sink()));
    launcher.startListening();
    server = launcher.getRemoteProxy();
    server.initialize(new InitializeParams()).get();
    texts = launcher.getRemoteProxy().getTextDocumentService();
  }

  private record Listener(BlockingQueue<PublishDiagnosticsParams> published)
      implements LanguageClient {
    @Override
    public void publishDiagnostics(PublishDiagnosticsParams params) {
      published.add(params);
    }

    @Override
    public void telemetryEvent(Object event) {}

    @Override
    public void showMessage(MessageParams message) {}

    @Override
    public CompletableFuture<MessageActionItem> showMessageRequest(
        ShowMessageRequestParams message) {
      return new CompletableFuture<>();
    }

    @Override
    public void logMessage(MessageParams message) {}
  }

  @AfterEach
  void stop() throws IOException {
    toServer.sink().close();
  }

  private void open(String text) {
    texts.didOpen(
        new DidOpenTextDocumentParams(new TextDocumentItem(main.getUri(), "cinchona", 1, text)));
  }

  private Diagnostic firstDiagnostic() throws InterruptedException {
    List<Diagnostic> found = List.of();
    while (found.isEmpty()) {
      found = published.poll(1, TimeUnit.MINUTES).getDiagnostics();
    }
    return found.get(0);
  }

  @Test
  void aSlipIsMarkedInUtf16AndHasItsFix() throws Exception {
    open("import \"base.cin\"\noutput `🦟` = bitse\n");
    Diagnostic slip = firstDiagnostic();
    assertThat(slip.getRange()).isEqualTo(new Range(new Position(1, 14), new Position(1, 19)));
    CodeAction fix =
        texts
            .codeAction(
                new CodeActionParams(main, slip.getRange(), new CodeActionContext(List.of(slip))))
            .get()
            .get(0)
            .getRight();
    assertThat(fix.getEdit().getChanges().get(main.getUri()))
        .containsExactly(new TextEdit(slip.getRange(), "bites"));
  }

  @Test
  void anErrorOfALaterPhaseFollows() throws Exception {
    open(MAIN + "param share = 2 in [0, 1]");
    assertThat(firstDiagnostic().getMessage()).contains("outside its range", "help:");
  }

  @Test
  void namesAreFoundAcrossImportsInTextWithErrors() throws Exception {
    open(MAIN + "population Q {\n  states A, B\n  go: A -> B at People.\n}\nlet broken = (\n");
    Position bites = new Position(2, 21);
    assertThat(texts.hover(new HoverParams(main, bites)).get().getContents().getRight().getValue())
        .contains("0.3 / day", "How often one bites.", "a rate");
    assertThat(texts.definition(new DefinitionParams(main, bites)).get().getLeft().get(0).getUri())
        .endsWith("base.cin");
    assertThat(
            texts.references(new ReferenceParams(main, bites, new ReferenceContext(false))).get())
        .hasSize(3);
    assertThat(texts.completion(new CompletionParams(main, new Position(5, 23))).get().getLeft())
        .extracting(CompletionItem::getLabel)
        .containsExactly("S", "I", "infection");
    assertThat(texts.documentSymbol(new DocumentSymbolParams(main)).get())
        .extracting(entry -> entry.getRight().getName())
        .containsExactly("more", "twice", "Q");
  }

  @Test
  void aRenameReachesEveryFileOrIsRefused() throws Exception {
    open(MAIN);
    Position bites = new Position(2, 21);
    assertThat(texts.rename(new RenameParams(main, bites, "biting")).get().getChanges().values())
        .extracting(List::size)
        .containsExactly(2, 2);
    assertThatThrownBy(() -> texts.rename(new RenameParams(main, bites, "People")).get())
        .hasMessageContaining("would break");
  }

  @Test
  void aRenameCountsInTheEditorsOwnText() throws Exception {
    String accent = Normalizer.normalize("é", Normalizer.Form.NFD);
    Path base =
        Files.writeString(folder.resolve("base.cin"), "param " + accent + " = 1 param bites = 2");
    open("import \"base.cin\"\noutput caf" + accent + " = " + accent + " * bites\n");
    Map<String, List<TextEdit>> edits =
        texts.rename(new RenameParams(main, new Position(1, 22), "stings")).get().getChanges();
    assertThat(edits.get(main.getUri()))
        .containsExactly(
            new TextEdit(new Range(new Position(1, 20), new Position(1, 25)), "stings"));
    assertThat(edits.get(base.toUri().toString()))
        .containsExactly(
            new TextEdit(new Range(new Position(0, 19), new Position(0, 24)), "stings"));
  }

  @Test
  void closingAnUnsavedImportClearsItsErrors() throws Exception {
    String base = folder.resolve("base.cin").toUri().toString();
    texts.didOpen(new DidOpenTextDocumentParams(new TextDocumentItem(base, "cinchona", 1, "")));
    open(MAIN);
    assertThat(firstDiagnostic().getMessage()).contains("bites");
    texts.didClose(new DidCloseTextDocumentParams(new TextDocumentIdentifier(base)));
    PublishDiagnosticsParams last = published.poll(1, TimeUnit.MINUTES);
    while (!last.getUri().equals(main.getUri()) || !last.getDiagnostics().isEmpty()) {
      last = published.poll(1, TimeUnit.MINUTES);
    }
    assertThat(last.getDiagnostics()).isEmpty();
  }

  @Test
  void afterAShutdownItOnlyExits() throws Exception {
    server.shutdown().get();
    assertThatThrownBy(() -> texts.hover(new HoverParams(main, new Position(0, 0))).get())
        .hasMessageContaining("shut down");
    server.exit();
    assertThat(served.get()).isTrue();
  }

  @Test
  void anExitWithNoShutdownIsAFailure() throws Exception {
    server.exit();
    assertThat(served.get()).isFalse();
  }
}
