package org.cinchona.cli.internal.lsp;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.cinchona.api.ModelSource;
import org.cinchona.api.Place;
import org.cinchona.api.Problem;
import org.cinchona.api.Symbol;
import org.eclipse.lsp4j.Position;
import org.eclipse.lsp4j.Range;
import org.eclipse.lsp4j.TextEdit;
import org.eclipse.lsp4j.WorkspaceEdit;
import org.eclipse.lsp4j.jsonrpc.ResponseErrorException;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseError;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseErrorCode;

/** Renames a name in every file, unless a model would then break or mean something else. */
record Renaming(Documents documents, Navigation navigation) {
  static boolean isPlain(String name) {
    return name.matches("[\\p{L}_][\\p{L}\\p{Nd}_]*") && !name.matches("if|then|else|and|or|not");
  }

  private static ResponseErrorException refusal(String message) {
    return new ResponseErrorException(
        new ResponseError(ResponseErrorCode.RequestFailed, message, null));
  }

  WorkspaceEdit rename(String file, Position position, String name) {
    Symbol symbol =
        navigation.at(file, position).orElseThrow(() -> refusal("There is no declared name here."));
    if (!isPlain(name)) {
      throw refusal(
          "'" + name + "' is no name. Use letters, digits and _, and start with a letter.");
    }
    List<Place> places = navigation.everywhere(symbol, file);
    if (places.stream().anyMatch(Documents::isInLibrary)) {
      throw refusal("A library has '" + symbol.name() + "', so it cannot be renamed.");
    }
    Map<String, List<Place>> byFile = places.stream().collect(Collectors.groupingBy(Place::file));
    for (String root : navigation.rootsFor(symbol, file)) {
      ModelSource before = documents.model(root);
      ModelSource after = before;
      for (Map.Entry<String, List<Place>> each : byFile.entrySet()) {
        after = after.withText(each.getKey(), edited(each.getKey(), each.getValue(), name));
      }
      if (before.symbols().stream().anyMatch(other -> other.declared().equals(symbol.declared()))) {
        check(before, after);
      }
    }
    Map<String, List<TextEdit>> edits = new TreeMap<>();
    byFile.forEach(
        (each, own) ->
            edits.put(
                documents.uriOf(each),
                own.stream().map(place -> new TextEdit(documents.rangeOf(place), name)).toList()));
    return new WorkspaceEdit(edits);
  }

  /** A table's column may bear the old name, and the new one may be taken. */
  private static void check(ModelSource before, ModelSource after) {
    Function<ModelSource, List<Problem>> errors =
        model -> model.problems(true).stream().filter(problem -> !problem.isWarning()).toList();
    List<Problem> found = errors.apply(after);
    if (found.size() > errors.apply(before).size()) {
      Place place = found.get(0).place();
      throw refusal(
          "That would break " + place.file() + ":" + place.line() + ": " + found.get(0).cause());
    }
    Function<ModelSource, List<Integer>> uses =
        model -> model.symbols().stream().map(symbol -> symbol.uses().size()).sorted().toList();
    if (!uses.apply(before).equals(uses.apply(after))) {
      throw refusal("That name is taken, so some formulas would change their meaning.");
    }
  }

  private String edited(String file, List<Place> places, String name) {
    List<String> lines = new ArrayList<>(documents.textOf(file).lines().toList());
    places.stream()
        .sorted(Comparator.comparingInt(place -> -place.column()))
        .forEach(
            place -> {
              Range range = documents.rangeOf(place);
              String line = lines.get(place.line() - 1);
              lines.set(
                  place.line() - 1,
                  line.substring(0, range.getStart().getCharacter())
                      + name
                      + line.substring(range.getEnd().getCharacter()));
            });
    return String.join("\n", lines);
  }
}
