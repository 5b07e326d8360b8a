package org.cinchona.formats.internal;

import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Refuses the months of the Ethiopian and Nepali calendars, which DHIS2 numbers as if they were the
 * Gregorian ones.
 */
final class OtherCalendars {
  private static final Map<String, Pattern> MONTHS =
      Map.of(
          "Ethiopian",
              months(
                  "meskerem|t[ie]k[ie]?me?t|h[ie]dar|tah[ie]?sas|t[ie]rr?|yekatit|megabit|miy?az[iy]a|g[ie]nbot|sene|hamle|nehass?e|pagumen?|መስከረም|ጥቅምት|[ኅህ]ዳር|ታ[ኅህ]ሣሥ|ታህሳስ|ጥር|የካቲት|መጋቢት|ሚያዝያ|ግንቦት|ሰኔ|ሐምሌ|ነሐሴ|ጳጉሜን?"),
          "Nepali",
              months(
                  "baish?akh|jes?tha?|asar|ashadh?a?|ashar|shrawan|shravan|saun|bhadra|bhadau|ashwin|ash?oj|kartik|mangsh?ir|po?ush|magh|(f|ph)alg?un|chaitra|बैशाख|वैशाख|जेठ|असार|साउन|श्रावण|भदौ|असोज|कार्तिक|मंसिर|पुष|माघ|फागुन|चैत"));

  /** The year of either is at least so far from the Gregorian one. */
  private static final int APART = 6;

  private OtherCalendars() {}

  private static Pattern months(String names) {
    return Pattern.compile("(?<!\\p{L})(" + NameIndex.plain(names) + ")(?!\\p{L})");
  }

  /**
   * Looks for such months in the header and in each column.
   *
   * @param year gives the year that a row was read as, if it has a date or a period of its own
   */
  static void check(DataTable table, Function<Sheet.Row, OptionalInt> year) {
    MONTHS.forEach(
        (calendar, months) -> {
          Predicate<String> isMonth =
              cell -> cell.length() < 60 && months.matcher(NameIndex.plain(cell)).find();
          List<String> headers = table.header.cells().stream().filter(isMonth).toList();
          if (areMonths(headers, months)) {
            throw refusal(
                table, table.header, table.header.cells().indexOf(headers.get(0)), calendar);
          }
          for (int column = 0; column < table.header.cells().size(); column++) {
            List<String> cells = table.sample(column, 30);
            List<String> found = cells.stream().filter(isMonth).toList();
            if (2 * found.size() > cells.size() && areMonths(found, months)) {
              int own = column;
              Sheet.Row row =
                  table.rows().stream()
                      .filter(each -> isMonth.test(each.cell(own)))
                      .findFirst()
                      .orElseThrow();
              if (!isBesideAGregorianTime(row.cell(own), year.apply(row))) {
                throw refusal(table, row, own, calendar);
              }
            }
          }
        });
  }

  /** A place may have a month's name, but it has no year. */
  private static boolean areMonths(List<String> cells, Pattern months) {
    return cells.stream().anyMatch(cell -> cell.matches(".*\\d{4}.*"))
        || cells.stream()
                .flatMap(cell -> months.matcher(NameIndex.plain(cell)).results())
                .map(MatchResult::group)
                .distinct()
                .count()
            > 2;
  }

  private static boolean isBesideAGregorianTime(String cell, OptionalInt year) {
    Matcher own = Pattern.compile("\\d{4}").matcher(cell);
    return year.isPresent()
        && (!own.find() || Math.abs(Integer.parseInt(own.group()) - year.getAsInt()) >= APART);
  }

  private static TableException refusal(
      DataTable table, Sheet.Row row, int column, String calendar) {
    return table.fault(
        row,
        column,
        "'"
            + row.cell(column)
            + "' is a month of the "
            + calendar
            + " calendar, which is not converted",
        "add a column with each period's Gregorian days, as in 2022-09-11/2022-10-10, and name it"
            + " with { time = \"HEADER\" }");
  }
}
