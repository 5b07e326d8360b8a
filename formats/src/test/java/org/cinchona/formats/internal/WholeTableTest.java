package org.cinchona.formats.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A reading must explain every column and row. */
class WholeTableTest {
  private static Answer series(String text, String options) {
    return Tables.ask(Query.Kind.SERIES, List.of(), Tables.csv(text), options.split(" ", -1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '`',
      textBlock =
"""
Year,Reporting week,nets|2023,1,5|2023,2,6 ! `` ! 2023-W01=5.0 2023-W02=6.0
YR,WN,nets|2023,1,5|2023,2,6 ! time=WN period=week ! 2023-W01=5.0 2023-W02=6.0
Year,Reporting week,nets|2023,52,5|2024,1,6 ! `` ! 2023-W52=5.0 2024-W01=6.0
month,nets|2023-01,5|# of gauges: 3|2023-02,6 ! `` ! 2023-01=5.0 2023-02=6.0
Week,Week ending,nets|1,44934,5|2,44941,6 ! time=Week_ending ! 2023-01-08=5.0 2023-01-15=6.0
YYYY,MM,DD,nets|2023,01,31,5|2023,02,01,6 ! `` ! 2023-01-31=5.0 2023-02-01=6.0
YEAR,DOY,nets|2023,45,5|2023,46,6 ! `` ! 2023-02-14=5.0 2023-02-15=6.0
year,W1,W2|2023,5,6 ! `` ! 2023-W01=5.0 2023-W02=6.0
SE,nets|202101,5|202102,6 ! `` ! 2021-W01=5.0 2021-W02=6.0
iso_year,iso_week,nets|2026,1,5 ! model_weeks=sunday ! 2026-W01=5.0
year,month,nets|2021,Nov,5|,Dec,6|,Jan,7 ! years=july ! 2021-11=5.0 2021-12=6.0 2022-01=7.0
Year,Quarter,nets|2021/22,Q1,5|2021/22,Q3,6 ! years=july ! 2021-Q3=5.0 2022-Q1=6.0
Fiscal year,Fiscal month,nets|2021,1,5|2021,7,6 ! years=july ! 2021-07=5.0 2022-01=6.0
Year,Period,nets|2021,1,5|2021,2,6 ! time=Period period=month ! 2021-01=5.0 2021-02=6.0
month,2021,2022|Jan,5,6 ! `` ! 2021-01=5.0 2022-01=6.0
year,nets|2021/22,5 ! years=july ! 2021-07-01/2022-06-30=5.0
period,nets|2022Aug,5 ! period=year ! 2022-08-01/2023-07-31=5.0
period,nets|2022Feb,5 ! period=year ! 2022-02-01/2023-01-31=5.0
period,nets|2022Nov,5 ! period=year ! 2021-11-01/2022-10-31=5.0
period,nets|2022NovQ1,5|2022NovQ2,6 ! `` ! 2021-11-01/2022-01-31=5.0 2022-02-01/2022-04-30=6.0
period,nets|2022AprilS2,5 ! `` ! 2022-10-01/2023-03-31=5.0
period,nets,deleted|202301,5,false|202301,9,true ! combine=sum ! 2023-01=5.0
period,nets,comment|202301,5,|202301,1,All checked ! combine=sum ! 2023-01=6.0
data,period,nets|# of nets,202301,5|"# nets, long",202301,1 ! combine=sum ! 2023-01=6.0
data,period,nets|Nets; all,202301,5|Nets; all,202302,6 ! `` ! 2023-01=5.0 2023-02=6.0
date,nets|#date,#reached|2023-01-05,5|2023-01-06,6 ! `` ! 2023-01-05=5.0 2023-01-06=6.0
"month" "nets"|"1" "2023-01" 5|"2" "2023-02" 6 ! `` ! 2023-01=5.0 2023-02=6.0
month,rounds,nets|2023-01,"1,2",1.125 ! `` ! 2023-01=1.125
month,nets|2023-01,-99.0|2023-02,6 ! missing=-99 ! 2023-02=6.0
week,date,nets|0,2021-01-01,5|1,2021-01-08,6 ! `` ! 2021-01-01=5.0 2021-01-08=6.0
""")
  void isRead(String text, String options, String points) {
    assertThat(String.join(" ", Tables.points(series(text, options)))).isEqualTo(points);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '`',
      textBlock =
"""
Week,Week ending,nets|1,2023-01-08,5|2,2023-01-15,6 ! time = "Week ending"
week,V2,nets|1,44934,5|2,44941,6 ! time = "V2"
Budget year,week,nets|2023,1,5|2023,2,6 ! year = "Budget year"
year,V2,nets|2023,1,5|2023,2,6|2023,3,7 ! time = V2, period = week
year,month,nets|2021,Nov,5|,Dec,6|,Jan,7 ! years = july
Year,Bi-week,nets|2023,1,5|2023,2,6|2023,3,7 ! already has a value
Year,Age (months),nets|2023,3,5|2023,6,6 ! already has a value
Fiscal year,quarter,nets|2023,1,5|2023,2,6 ! year
Season,nets|2008/09,5|2009/10,6 ! years = july
year,week,nets|2021,52,4|2022,52,5|2022,1,6|2022,2,7|2022,3,8 ! the year before
week,nets|51,5|52,6|1,7 ! add a column headed 'year'
date,period,nets|2025-03-04,202301,5|2025-04-09,202302,6 ! time = "period"
periodid,periodname,nets|201501,Meskerem 2015,5 ! Ethiopian
period,nets|Baisakh 2080,5 ! Nepali
period,nets|2022Aug,5 ! period = year
""")
  void isRefused(String text, String advice) {
    assertThatThrownBy(() -> series(text, ""))
        .isInstanceOf(TableException.class)
        .hasMessageContaining(advice);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '`',
      textBlock =
"""
V1,nets|202101,5|202102,6 ! `` ! may be a week
month,reported,nets|2023-01,2023-02-09,5|2023-02,2023-03-08,6 ! `` ! does not agree
month,district,nets|2023-01,Kep,5|2023-02,Pailin,6 ! `` ! as one series
month,area,nets|2023-01,Kenya,350|2023-01,Kisumu,100|2023-01,Siaya,250 ! combine=sum ! 'Kenya'
month;share;nets|2023-01;0,5;1.250 ! `` ! marking thousands
""")
  void isReadWithAWarning(String text, String options, String warning) {
    assertThat(series(text, options).account().doubts().toString()).contains(warning);
  }

  @Test
  void aWeekStartsOnTheDayThatItNames() {
    Answer.Series weeks = (Answer.Series) series("period,nets|2023FriW2,5", "model_weeks=sunday");
    assertThat(LocalDate.ofEpochDay((long) weeks.points().get(0).start())).isEqualTo("2023-01-06");
  }

  @Test
  void aValueOnEachMonthsRowIsReadOnce() {
    Answer answer =
        Tables.ask(
            Query.Kind.VALUES,
            Tables.PLACES,
            Tables.csv(
                "month,home_district,nets|2023-01,Kep,7|2023-02,Kep,7|2023-01,Koh"
                    + " Kong,9|2023-01,Pailin,x"),
            "omit=members");
    assertThat(answer.values()).containsExactly(7, 9);
    assertThat(answer.account().doubts()).isEmpty();
  }

  @Test
  void everyRowThatIsLeftOutIsListed() {
    String rows =
        IntStream.rangeClosed(1, 8)
            .mapToObj(month -> "2023-0" + month + ",5|# checked|")
            .collect(Collectors.joining());
    assertThat(series("month,nets|" + rows, "").account().lines())
        .anyMatch(line -> line.endsWith("a comment: rows 3, 5, 7, 9, 11, 13, 15, 17"));
  }

  @Test
  void aWorkbookMayHaveIsoDatesAndEscapes() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (org.dhatim.fastexcel.Workbook book =
        new org.dhatim.fastexcel.Workbook(bytes, "test", "1.0")) {
      Worksheet sheet = book.newWorksheet("Data");
      sheet.value(0, 0, "date");
      sheet.value(0, 1, "nets_x000D_");
      sheet.value(1, 0, 777);
      sheet.style(1, 0).format("d/m").set();
      sheet.value(1, 1, 5);
    }
    UnaryOperator<String> from1904 = xml -> xml.replace("date1904=\"false\"", "date1904=\"true\"");
    assertThat(edited(bytes, from1904)).containsExactly("1906-02-16=5.0");
    assertThat(
            edited(
                bytes,
                xml ->
                    from1904
                        .apply(xml)
                        .replace("t=\"n\"><v>777", "t=\"d\"><v>2023-02-06T00:00:00")))
        .containsExactly("2023-02-06=5.0");
  }

  private static List<String> edited(ByteArrayOutputStream book, UnaryOperator<String> edit)
      throws IOException {
    ByteArrayOutputStream copy = new ByteArrayOutputStream();
    try (ZipArchiveInputStream in =
            new ZipArchiveInputStream(
                new ByteArrayInputStream(book.toByteArray()), "UTF-8", true, true);
        ZipOutputStream out = new ZipOutputStream(copy)) {
      for (ZipEntry part = in.getNextEntry(); part != null; part = in.getNextEntry()) {
        out.putNextEntry(new ZipEntry(part.getName()));
        out.write(
            edit.apply(new String(in.readAllBytes(), StandardCharsets.UTF_8))
                .getBytes(StandardCharsets.UTF_8));
      }
    }
    return Tables.points(
        Tables.ask(
            Query.Kind.SERIES, List.of(), Sheet.read("t.xlsx", copy.toByteArray(), () -> "", "")));
  }
}
