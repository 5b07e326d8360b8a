package org.cinchona.report.internal;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.runtime.internal.time.RowPeriod;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/**
 * Writes results.xlsx: the answer, and the results by year. It holds no formula, so text stays
 * text.
 */
final class ResultsWorkbook {
  static final String NAME = "results.xlsx";

  /** A sheet holds 1,048,576. */
  private static final int MAX_ROWS = 1_000_000;

  private static final int MAX_TEXT = 32_767;

  private ResultsWorkbook() {}

  static void write(Findings findings, Staging staging) throws IOException {
    Path dated = staging.scratch("dated.xlsx");
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(dated));
        Workbook workbook = new Workbook(out, "Cinchona", "1.0")) {
      Worksheet first = workbook.newWorksheet("Answer");
      answer(findings, first);
      first.finish();
      byYear(findings, workbook.newWorksheet("By year"));
    }
    removeDates(dated, staging.result(NAME));
  }

  private static void answer(Findings findings, Worksheet sheet) {
    Answer answer = findings.answer(findings.reference);
    int row = 0;
    for (String caution : answer.cautions()) {
      row(sheet, row++, "Warning: " + caution);
    }
    for (String sentence : answer.sentences()) {
      row(sheet, row++, sentence);
    }
    row(sheet, row++, answer.method());
    header(
        sheet,
        ++row,
        "scenario",
        "output",
        "mean",
        "reference",
        "difference is",
        "difference",
        "low",
        "high",
        "clear difference");
    Comparison comparison = findings.comparison;
    for (Comparison.Measure measure : answer.measures()) {
      for (String scenario : comparison.scenarios) {
        double mean = comparison.level(measure, scenario).mean();
        if (scenario.equals(findings.reference) || !comparison.aligned) {
          row(sheet, ++row, scenario, measure.name(), mean);
        } else {
          Comparison.Estimate difference = answer.difference(measure, scenario);
          boolean ranged = difference.low() < difference.high();
          row(
              sheet,
              ++row,
              scenario,
              measure.name(),
              mean,
              findings.reference,
              answer.heading(measure),
              difference.mean(),
              ranged ? difference.low() : Double.NaN,
              ranged ? difference.high() : Double.NaN,
              difference.clear() ? "yes" : "no");
        }
      }
    }
  }

  private static void byYear(Findings findings, Worksheet sheet) throws IOException {
    PeriodMeans years = findings.periods.get(RowPeriod.YEAR);
    List<RunRecord.Output> columns = findings.columns.all;
    if (years == null
        || (long) years.names.size() * years.scenarios().size() * columns.size() > MAX_ROWS) {
      row(
          sheet,
          0,
          "There are no results by year: time has no unit, the rows are too far apart, or the"
              + " values are too many. See summary.csv.");
      return;
    }
    row(
        sheet,
        0,
        "Means over the runs."
            + (years.interpolated
                ? " Where a year ends between two rows, they are interpolated."
                : ""));
    header(
        sheet,
        2,
        "scenario",
        "output",
        "members",
        "year",
        "value",
        "value is",
        "per 1,000 "
            + (findings.columns.headcount.isEmpty()
                ? "(no headcount)"
                : findings.columns.headcount));
    sheet.freezePane(0, 3);
    int row = 3;
    for (String scenario : years.scenarios()) {
      for (int i = 0; i < columns.size(); i++) {
        RunRecord.Output column = columns.get(i);
        double[] values = years.values(scenario, i);
        double[] people = years.people(scenario, i);
        // The rows so far leave memory.
        sheet.flush();
        for (int year = 0; year < values.length; year++) {
          row(
              sheet,
              row++,
              scenario,
              column.name(),
              column.label(),
              years.names.get(year),
              values[year],
              column.kind().isCumulative() ? "in the year" : "at its end",
              1000 * values[year] / people[year]);
        }
      }
    }
  }

  private static void header(Worksheet sheet, int row, String... names) {
    for (int i = 0; i < names.length; i++) {
      sheet.value(row, i, names[i]);
      sheet.width(i, 22);
    }
    sheet.range(row, 0, row, names.length - 1).style().bold().set();
  }

  private static void row(Worksheet sheet, int row, Object... cells) {
    for (int i = 0; i < cells.length; i++) {
      if (cells[i] instanceof String text && !text.isEmpty()) {
        sheet.value(row, i, text.substring(0, Math.min(text.length(), MAX_TEXT)));
      } else if (cells[i] instanceof Double number && Double.isFinite(number)) {
        sheet.value(row, i, number);
      }
    }
  }

  /** The library writes the time of day, but the same runs must give the same bytes. */
  private static void removeDates(Path dated, Path target) throws IOException {
    try (ZipFile in = new ZipFile(dated.toFile());
        ZipOutputStream out =
            new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(target)))) {
      for (ZipEntry entry : in.stream().toList()) {
        ZipEntry undated = new ZipEntry(entry.getName());
        undated.setTimeLocal(LocalDateTime.of(2000, 1, 1, 0, 0));
        out.putNextEntry(undated);
        try (InputStream part = in.getInputStream(entry)) {
          if (entry.getName().equals("docProps/core.xml")) {
            out.write(
                new String(part.readAllBytes(), StandardCharsets.UTF_8)
                    .replaceAll("<dcterms:created.*?</dcterms:created>", "")
                    .getBytes(StandardCharsets.UTF_8));
          } else {
            part.transferTo(out);
          }
        }
      }
    }
  }
}
