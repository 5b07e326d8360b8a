package org.cinchona.cli.internal.lsp;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.api.Cinchona;
import org.cinchona.api.Place;
import org.cinchona.api.Symbol;
import org.eclipse.lsp4j.CompletionItem;
import org.eclipse.lsp4j.CompletionItemKind;
import org.eclipse.lsp4j.DocumentSymbol;
import org.eclipse.lsp4j.Hover;
import org.eclipse.lsp4j.MarkupContent;
import org.eclipse.lsp4j.MarkupKind;
import org.eclipse.lsp4j.Position;
import org.eclipse.lsp4j.Range;
import org.eclipse.lsp4j.SymbolKind;

/** Answers questions about the names in a file. */
final class Navigation {
  private static final List<String> KEYWORDS =
      List.of(
"""
model import set param const let output outcome distance cost loss override variable random event observe calibrate
require function split series scenario scenarios schedule population deterministic extend interaction compartment
reaction simulate states initial together meeting flux after exactly stages with without when where from for if then
else and or not time day days week weeks month months year years
"""
              .strip()
              .split("\\s", -1));

  private static final Pattern OWNER = Pattern.compile("([\\p{L}\\p{Nd}_]+)\\.[\\p{L}\\p{Nd}_]*$");

  private final Documents documents;

  Navigation(Documents documents) {
    this.documents = documents;
  }

  static Stream<Place> placesOf(Symbol symbol) {
    return Stream.concat(Stream.of(symbol.declared()), symbol.uses().stream());
  }

  /** Returns the name at a position. A part of a model may take it from a file that imports it. */
  Optional<Symbol> at(String file, Position position) {
    Function<String, Optional<Symbol>> in =
        root ->
            documents.model(root).symbols().stream()
                .filter(
                    symbol ->
                        placesOf(symbol).anyMatch(place -> documents.covers(place, file, position)))
                .findFirst();
    return in.apply(file)
        .or(
            () ->
                documents.holding(Path.of(file).getFileName() + "\"", file).stream()
                    .flatMap(root -> in.apply(root).stream())
                    .findFirst());
  }

  /** Returns the files that may use a name, each of which is taken for a model. */
  List<String> rootsFor(Symbol symbol, String file) {
    return Stream.concat(Stream.of(file), documents.holding(symbol.name(), file).stream())
        .distinct()
        .toList();
  }

  /** Returns where a name stands in any model of the workspace, its declaration first. */
  List<Place> everywhere(Symbol symbol, String file) {
    return Stream.concat(
            placesOf(symbol),
            rootsFor(symbol, file).stream()
                .flatMap(root -> documents.model(root).symbols().stream())
                .filter(other -> other.declared().equals(symbol.declared()))
                .flatMap(Navigation::placesOf))
        .distinct()
        .toList();
  }

  /** It is plain text, so that a comment can put no link or picture in the editor. */
  static Hover hover(Symbol symbol) {
    return new Hover(new MarkupContent(MarkupKind.PLAINTEXT, describe(symbol)));
  }

  private static String describe(Symbol symbol) {
    String unit = symbol.unit().isEmpty() ? "" : "It is " + symbol.unit() + ".";
    String owner =
        symbol.owner().isEmpty() ? "" : "A " + symbol.kind() + " of " + symbol.owner() + ".";
    return Stream.of(symbol.text(), symbol.comment(), owner, unit)
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining("\n\n"));
  }

  List<CompletionItem> complete(String file, Position position) {
    String line = documents.line(file, position.getLine());
    Matcher owner =
        OWNER.matcher(
            Columns.composed(line.substring(0, Math.min(line.length(), position.getCharacter()))));
    String within = owner.find() ? owner.group(1) : "";
    Map<String, CompletionItem> items = new LinkedHashMap<>();
    for (Symbol symbol : documents.model(file).symbols()) {
      boolean near =
          !symbol.kind().equals("local")
              || (symbol.declared().file().equals(file)
                  && Math.abs(symbol.declared().line() - 1 - position.getLine()) < 20);
      if (within.isEmpty() ? near : symbol.owner().equals(within)) {
        CompletionItem item = item(symbol.name(), CompletionItemKind.Variable, symbol.kind());
        item.setDocumentation(describe(symbol));
        item.setInsertText(
            Renaming.isPlain(symbol.name()) ? symbol.name() : "`" + symbol.name() + "`");
        items.putIfAbsent(symbol.name(), item);
      }
    }
    if (within.isEmpty()) {
      Cinchona.functions()
          .forEach(
              name -> items.putIfAbsent(name, item(name, CompletionItemKind.Function, "function")));
      KEYWORDS.forEach(word -> items.putIfAbsent(word, item(word, CompletionItemKind.Keyword, "")));
    }
    return List.copyOf(items.values());
  }

  private static CompletionItem item(String label, CompletionItemKind kind, String detail) {
    CompletionItem item = new CompletionItem(label);
    item.setKind(kind);
    item.setDetail(detail);
    return item;
  }

  /** Lists a file's declarations, with each population's states and transitions under it. */
  List<DocumentSymbol> outline(String file) {
    List<DocumentSymbol> top = new ArrayList<>();
    Map<String, DocumentSymbol> populations = new HashMap<>();
    for (Symbol symbol : documents.model(file).symbols()) {
      if (!symbol.declared().file().equals(file) || symbol.kind().equals("local")) {
        continue;
      }
      Range range = documents.rangeOf(symbol.declared());
      DocumentSymbol entry =
          new DocumentSymbol(
              symbol.name(), kindOf(symbol.kind()), range, range, symbol.kind(), new ArrayList<>());
      DocumentSymbol owner =
          symbol.kind().equals("member") ? null : populations.get(symbol.owner());
      if (owner == null) {
        top.add(entry);
      } else {
        owner.getChildren().add(entry);
        if (range.getEnd().getLine() > owner.getRange().getEnd().getLine()) {
          owner.setRange(
              new Range(
                  owner.getRange().getStart(),
                  new Position(range.getEnd().getLine(), Short.MAX_VALUE)));
        }
      }
      if (symbol.kind().equals("population")) {
        populations.put(symbol.name(), entry);
      }
    }
    return top;
  }

  private static SymbolKind kindOf(String kind) {
    return switch (kind) {
      case "population" -> SymbolKind.Class;
      case "set" -> SymbolKind.Enum;
      case "member", "state" -> SymbolKind.EnumMember;
      case "const", "param" -> SymbolKind.Constant;
      case "function", "split" -> SymbolKind.Function;
      case "transition", "reaction", "interaction" -> SymbolKind.Method;
      case "event", "schedule" -> SymbolKind.Event;
      case "scenario" -> SymbolKind.Module;
      default -> SymbolKind.Variable;
    };
  }
}
