package org.cinchona.cli.internal.lsp;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.cinchona.api.CinchonaException;
import org.cinchona.api.Symbol;
import org.eclipse.lsp4j.CodeAction;
import org.eclipse.lsp4j.CodeActionParams;
import org.eclipse.lsp4j.Command;
import org.eclipse.lsp4j.CompletionItem;
import org.eclipse.lsp4j.CompletionList;
import org.eclipse.lsp4j.CompletionParams;
import org.eclipse.lsp4j.DefinitionParams;
import org.eclipse.lsp4j.DidChangeTextDocumentParams;
import org.eclipse.lsp4j.DidCloseTextDocumentParams;
import org.eclipse.lsp4j.DidOpenTextDocumentParams;
import org.eclipse.lsp4j.DidSaveTextDocumentParams;
import org.eclipse.lsp4j.DocumentFormattingParams;
import org.eclipse.lsp4j.DocumentSymbol;
import org.eclipse.lsp4j.DocumentSymbolParams;
import org.eclipse.lsp4j.Hover;
import org.eclipse.lsp4j.HoverParams;
import org.eclipse.lsp4j.Location;
import org.eclipse.lsp4j.LocationLink;
import org.eclipse.lsp4j.Position;
import org.eclipse.lsp4j.Range;
import org.eclipse.lsp4j.ReferenceParams;
import org.eclipse.lsp4j.RenameParams;
import org.eclipse.lsp4j.SymbolInformation;
import org.eclipse.lsp4j.TextDocumentIdentifier;
import org.eclipse.lsp4j.TextDocumentPositionParams;
import org.eclipse.lsp4j.TextEdit;
import org.eclipse.lsp4j.WorkspaceEdit;
import org.eclipse.lsp4j.jsonrpc.messages.Either;
import org.eclipse.lsp4j.services.TextDocumentService;

/** Takes an editor's requests about its texts. */
final class TextService implements TextDocumentService {
  private final Documents documents;
  private final Checks checks;
  private final Navigation navigation;

  TextService(Documents documents, Checks checks) {
    this.documents = documents;
    this.checks = checks;
    navigation = new Navigation(documents);
  }

  private String file(TextDocumentIdentifier document) {
    return documents.fileOf(document.getUri());
  }

  private void change(String file, String text) {
    documents.put(file, text);
    checks.after(file);
  }

  @Override
  public void didOpen(DidOpenTextDocumentParams params) {
    change(documents.fileOf(params.getTextDocument().getUri()), params.getTextDocument().getText());
  }

  @Override
  public void didChange(DidChangeTextDocumentParams params) {
    params
        .getContentChanges()
        .forEach(edit -> change(file(params.getTextDocument()), edit.getText()));
  }

  @Override
  public void didClose(DidCloseTextDocumentParams params) {
    documents.close(file(params.getTextDocument()));
    checks.closed(file(params.getTextDocument()));
  }

  @Override
  public void didSave(DidSaveTextDocumentParams params) {
    checks.after(file(params.getTextDocument()));
  }

  private Optional<Symbol> at(TextDocumentPositionParams params) {
    return navigation.at(file(params.getTextDocument()), params.getPosition());
  }

  @Override
  public CompletableFuture<Hover> hover(HoverParams params) {
    return CompletableFuture.completedFuture(at(params).map(Navigation::hover).orElse(null));
  }

  @Override
  public CompletableFuture<Either<List<? extends Location>, List<? extends LocationLink>>>
      definition(DefinitionParams params) {
    return CompletableFuture.completedFuture(
        Either.forLeft(
            at(params).map(Symbol::declared).map(documents::locationOf).stream().toList()));
  }

  @Override
  public CompletableFuture<List<? extends Location>> references(ReferenceParams params) {
    return CompletableFuture.completedFuture(
        at(params).stream()
            .flatMap(
                symbol -> navigation.everywhere(symbol, file(params.getTextDocument())).stream())
            .skip(params.getContext() == null || params.getContext().isIncludeDeclaration() ? 0 : 1)
            .map(documents::locationOf)
            .toList());
  }

  @Override
  public CompletableFuture<Either<List<CompletionItem>, CompletionList>> completion(
      CompletionParams params) {
    return CompletableFuture.completedFuture(
        Either.forLeft(navigation.complete(file(params.getTextDocument()), params.getPosition())));
  }

  @Override
  public CompletableFuture<WorkspaceEdit> rename(RenameParams params) {
    return CompletableFuture.supplyAsync(
        () ->
            new Renaming(documents, navigation)
                .rename(
                    file(params.getTextDocument()),
                    params.getPosition(),
                    Columns.composed(params.getNewName())),
        Runnable::run);
  }

  @Override
  public CompletableFuture<List<Either<SymbolInformation, DocumentSymbol>>> documentSymbol(
      DocumentSymbolParams params) {
    return CompletableFuture.completedFuture(
        navigation.outline(file(params.getTextDocument())).stream()
            .map(Either::<SymbolInformation, DocumentSymbol>forRight)
            .toList());
  }

  @Override
  public CompletableFuture<List<Either<Command, CodeAction>>> codeAction(CodeActionParams params) {
    return CompletableFuture.completedFuture(
        params.getContext().getDiagnostics().stream()
            .flatMap(
                diagnostic -> checks.fix(params.getTextDocument().getUri(), diagnostic).stream())
            .map(Either::<Command, CodeAction>forRight)
            .toList());
  }

  @Override
  public CompletableFuture<List<? extends TextEdit>> formatting(DocumentFormattingParams params) {
    String file = file(params.getTextDocument());
    try {
      Range all =
          new Range(
              new Position(0, 0),
              new Position((int) documents.textOf(file).lines().count() + 1, 0));
      return CompletableFuture.completedFuture(
          List.of(new TextEdit(all, documents.model(file).formatted())));
    } catch (CinchonaException alreadyShown) {
      return CompletableFuture.completedFuture(List.of());
    }
  }
}
