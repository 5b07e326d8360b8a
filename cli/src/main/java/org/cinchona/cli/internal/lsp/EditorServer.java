package org.cinchona.cli.internal.lsp;

import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.cinchona.api.Cinchona;
import org.eclipse.lsp4j.CompletionOptions;
import org.eclipse.lsp4j.DidChangeConfigurationParams;
import org.eclipse.lsp4j.DidChangeWatchedFilesParams;
import org.eclipse.lsp4j.InitializeParams;
import org.eclipse.lsp4j.InitializeResult;
import org.eclipse.lsp4j.ServerCapabilities;
import org.eclipse.lsp4j.ServerInfo;
import org.eclipse.lsp4j.SetTraceParams;
import org.eclipse.lsp4j.TextDocumentSyncKind;
import org.eclipse.lsp4j.jsonrpc.Launcher;
import org.eclipse.lsp4j.launch.LSPLauncher;
import org.eclipse.lsp4j.services.LanguageClient;
import org.eclipse.lsp4j.services.LanguageServer;
import org.eclipse.lsp4j.services.TextDocumentService;
import org.eclipse.lsp4j.services.WorkspaceService;
import org.jspecify.annotations.Nullable;

/** The language server: its start, its end, and what it tells an editor that it can do. */
public final class EditorServer implements LanguageServer, WorkspaceService {
  private final Documents documents;
  private final Checks checks;
  private final TextService texts;
  private @Nullable LanguageClient client;
  private volatile @Nullable Future<Void> listening;
  private volatile boolean exited;

  private EditorServer(Cinchona cinchona) {
    documents = new Documents(cinchona);
    checks =
        new Checks(documents, found -> Objects.requireNonNull(client).publishDiagnostics(found));
    texts = new TextService(documents, checks);
  }

  /**
   * Returns when the editor says so, or has gone. Tells whether it has asked for a shutdown first.
   */
  public static boolean serve(Cinchona cinchona, InputStream in, OutputStream out) {
    EditorServer server = new EditorServer(cinchona);
    Lifecycle lifecycle = new Lifecycle();
    Launcher<LanguageClient> launcher =
        new LSPLauncher.Builder<LanguageClient>()
            .setLocalService(server)
            .setRemoteInterface(LanguageClient.class)
            .setInput(in)
            .setOutput(out)
            .wrapMessages(lifecycle::guard)
            .create();
    server.client = launcher.getRemoteProxy();
    Future<Void> listening = launcher.startListening();
    // The editor may have said so already.
    server.listening = listening;
    if (server.exited) {
      listening.cancel(true);
    }
    try {
      listening.get();
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | CancellationException ended) {
      listening.cancel(true);
    } finally {
      server.checks.stop();
    }
    return lifecycle.isShutDown();
  }

  @Override
  @SuppressWarnings("deprecation") // Some editors give only the root.
  public CompletableFuture<InitializeResult> initialize(InitializeParams params) {
    if (params.getWorkspaceFolders() != null) {
      params.getWorkspaceFolders().forEach(folder -> documents.addFolder(folder.getUri()));
    } else if (params.getRootUri() != null) {
      documents.addFolder(params.getRootUri());
    }
    ServerCapabilities can = new ServerCapabilities();
    can.setTextDocumentSync(TextDocumentSyncKind.Full);
    can.setHoverProvider(true);
    can.setDefinitionProvider(true);
    can.setReferencesProvider(true);
    can.setCompletionProvider(new CompletionOptions(false, List.of(".")));
    can.setRenameProvider(true);
    can.setDocumentSymbolProvider(true);
    can.setCodeActionProvider(true);
    can.setDocumentFormattingProvider(true);
    return CompletableFuture.completedFuture(
        new InitializeResult(can, new ServerInfo("cinchona", Cinchona.version())));
  }

  @Override
  public CompletableFuture<Object> shutdown() {
    checks.stop();
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public void exit() {
    exited = true;
    Optional.ofNullable(listening).ifPresent(each -> each.cancel(true));
  }

  @Override
  public TextDocumentService getTextDocumentService() {
    return texts;
  }

  @Override
  public WorkspaceService getWorkspaceService() {
    return this;
  }

  @Override
  public void setTrace(SetTraceParams params) {
    // It writes no trace.
  }

  @Override
  public void didChangeConfiguration(DidChangeConfigurationParams params) {
    // It has no settings.
  }

  /** A table or an import has changed on disk. */
  @Override
  public void didChangeWatchedFiles(DidChangeWatchedFilesParams params) {
    documents.openFiles().stream().findAny().ifPresent(checks::after);
  }
}
