package org.cinchona.report.internal;

import com.google.gson.JsonObject;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.cinchona.analysis.Table;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.CostEffectiveness;
import org.cinchona.analysis.internal.Finals;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.analysis.internal.RowFormat;
import org.cinchona.report.internal.stored.RunJson;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.report.internal.stored.StoredResultsException;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.output.Trajectories;
import org.jspecify.annotations.Nullable;

/** One command's results: its tables, run.json, and the report drawn from those files. */
public final class ResultFolder implements AutoCloseable {
  /** The subfolder for an earlier command's tables, which could be taken for this one's. */
  public static final String EARLIER = "earlier";

  private final Path folder;
  private final Staging staging;
  private List<String> setAside = List.of();
  private List<String> answer = List.of();
  private String earlierPage = "";
  private final List<String> notes = new ArrayList<>();

  private @Nullable Finals kept;

  private final List<Path> inputs;

  /** No result will replace one of the {@code inputs}. */
  public ResultFolder(Path folder, List<Path> inputs) throws IOException {
    this.inputs = inputs;
    this.folder = folder;
    this.staging = new Staging(folder);
  }

  /** Refuses a folder in which a file of one of some names is an input. */
  public static void protect(List<Path> inputs, Path folder, List<String> names)
      throws IOException {
    for (String name : names) {
      if (EarlierFiles.isAmong(inputs, folder.resolve(name))) {
        throw new StoredResultsException(
            folder.resolve(name)
                + " is an input of this command, and a result has the same name; nothing was"
                + " changed",
            "give --out another folder, or rename the input");
      }
    }
  }

  /** Writes runs with their summaries. The result lasts until this closes. */
  public Finals addRuns(ModelTables model, RunRecord record, Trajectories source)
      throws IOException {
    RowFormat<ResultRows.Final> format = new RowFormat<>(ResultRows.Final.class);
    Finals finals = new Finals(model.outputNames(), staging.scratch(""));
    kept = finals;
    StateMeans states = new StateMeans(model);
    Curves curves = new Curves(model);
    try (OutputStream runs =
            new BufferedOutputStream(Files.newOutputStream(staging.result("runs.csv")), 1 << 16);
        Summariser summary = new Summariser(staging);
        Writer endings = staging.writer("finals.csv")) {
      endings.write(Csv.line(format.columns(finals.columns())));
      RunWriter.stream(
          source,
          runs,
          run -> {
            summary.add(run);
            endings.write(Csv.line(format.cells(finals.add(run))));
            states.add(run);
            curves.add(run);
          });
      summary.finishScenario();
    }
    add(states.table());
    for (ResultTable<?> table :
        Stream.concat(
                CostEffectiveness.of(
                    finals, record.invocation().reference(), record.invocation().resolution())
                    .stream(),
                curves.table().stream())
            .toList()) {
      add(table);
    }
    return finals;
  }

  public void add(ResultTable<?> table) throws IOException {
    add(table.build(Table::new));
  }

  public void add(Table table) throws IOException {
    if (!table.name().matches("[\\w-]+") || staging.names().contains(table.name() + ".csv")) {
      throw new IllegalArgumentException("a table cannot be named '" + table.name() + "' here");
    }
    try (Writer out = staging.writer(table.name() + ".csv")) {
      Csv.write(table, out);
    }
  }

  /** Draws the report and puts every file in place. Returns their names. */
  public List<String> commit(RunRecord described) throws IOException {
    List<String> names = new ArrayList<>(staging.names());
    protect(inputs, folder, names);
    EarlierFiles earlier = new EarlierFiles(folder);
    if (names.contains("summary.csv")) {
      if (earlier.isForeign(ResultsWorkbook.NAME)) {
        notes.add(
            folder.resolve(ResultsWorkbook.NAME)
                + " is not Cinchona's, so it stays and no workbook is written. Give another"
                + " --out.");
      } else {
        names.add(ResultsWorkbook.NAME);
      }
    }
    earlier.sort(described, names, inputs);
    notes.addAll(earlier.notes);
    earlier
        .page()
        .ifPresent(
            page -> earlierPage = "The earlier report is now " + folder.resolve(page) + "\n");
    RunRecord record = described.withFiles(names, earlier.kept);
    try (Writer out = staging.writer(RunJson.FILE)) {
      out.write(RunJson.text(record));
    }
    answer = draw(record, staging.scratch(""), null, staging);
    setAside = List.copyOf(earlier.stale);
    staging.commit(earlier.moves);
    return staging.names();
  }

  /**
   * Writes the page and the workbook from the tables. Returns the answer, if it ranks; or with
   * shapes, how they were matched.
   */
  private static List<String> draw(
      RunRecord record, Path tables, @Nullable Shapes shapes, Staging staging) throws IOException {
    List<String> files = record.files();
    try (Findings findings = files.contains("summary.csv") ? new Findings(record, tables) : null) {
      JsonObject data = new PageData(record, tables).build(findings);
      MapData map = null;
      if (shapes != null) {
        if (findings == null) {
          throw new BadRequest(
              "these results have no runs to map", "map those of 'run' or 'optimise'");
        }
        map = new MapData(shapes, findings, record);
        data.add("map", map.build());
      }
      if (findings != null && files.contains(ResultsWorkbook.NAME)) {
        ResultsWorkbook.write(findings, staging);
      }
      Page.write(data, staging);
      if (map != null) {
        return List.of(map.join.describe());
      }
      Answer answer =
          findings == null
                  || record.conclusions().plan() != null
                  || record.conclusions().fit() != null
              ? null
              : findings.answer(findings.reference);
      return answer != null && answer.ranks()
          ? Stream.concat(answer.sentences().stream(), Stream.of(answer.method())).toList()
          : List.of();
    }
  }

  /** Returns the sentences of the answer, once it is committed, if the model says what matters. */
  public List<String> answer() {
    return answer;
  }

  /** Returns a line that says where the commit has put an earlier report, or nothing. */
  public String earlierPage() {
    return earlierPage;
  }

  /** Returns the warnings of the commit. */
  public List<String> notes() {
    return notes;
  }

  /** Returns the tables of an earlier command that the commit has moved to {@link #EARLIER}. */
  public List<String> setAside() {
    return setAside;
  }

  /**
   * Draws the report again. An empty reference keeps the one that was chosen for the runs. With
   * shapes, it returns how they were matched.
   */
  public static String redraw(Path folder, String reference, @Nullable Shapes shapes)
      throws IOException {
    try {
      RunRecord record = RunJson.read(folder.resolve(RunJson.FILE));
      List<String> scenarios = record.scenarios().stream().map(RunRecord.Scenario::name).toList();
      if (!reference.isEmpty() && !scenarios.contains(reference)) {
        throw new BadRequest(
            "the results have no scenario named '" + reference + "'",
            "they have " + String.join(", ", scenarios));
      }

      try (Staging staging = new Staging(folder)) {
        List<String> said =
            draw(
                reference.isEmpty() ? record : record.withReference(reference),
                folder,
                shapes,
                staging);
        staging.commit();
        return String.join("\n", said);
      }
    } catch (NoSuchFileException missing) {
      throw new StoredResultsException(
          missing.getFile() + " is missing",
          "name a folder that 'cinchona run', 'sensitivity' or 'sweep' wrote, with all its files");
    } catch (BadRequest wrong) {
      throw wrong;
    } catch (RuntimeException | CharacterCodingException damaged) {
      throw new StoredResultsException(
          "the results in " + folder + " are damaged, or have been edited",
          "run the command again; run.json lists its arguments");
    }
  }

  @Override
  public void close() {
    try (staging) {
      if (kept != null) {
        kept.close();
      }
    }
  }
}
