package org.cinchona.formats.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.cinchona.formats.internal.Tables.PLACES;
import static org.cinchona.formats.internal.Tables.ask;
import static org.cinchona.formats.internal.Tables.csv;
import static org.cinchona.formats.internal.Tables.points;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class QueryTest {
  private static final List<String> MONTHLY =
      List.of("2023-01=1.0", "2023-02=2.0", "2023-01=3.0", "2023-02=4.0");

  private static double[] values(String text) {
    return ask(Query.Kind.VALUES, PLACES, csv(text)).values();
  }

  private static List<String> members(String text) {
    return ((Answer.Members) ask(Query.Kind.MEMBERS, List.of(), csv(text))).names();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "home_district,nets|Kep,1234.5|Koh Kong,0.25",
        "Nets by district,|,| Home District , NETS|KOH KONG,25%||kep,\"1,234.5\"",
        "home_district;nets|Kep;1.234,5|Koh Kong;0,25",
        "sep=;|home_district;nets|Kep;1 234,5|Koh Kong;25 %",
        "home_district\tvalue|Kep\t1'234.5|Koh Kong\t2.5e-1",
        "Koh Kong,Kep|.25,1234.5",
        "Koh Kong,Kep,Total|.25,1234.5,1234.75",
        "\"Nets\" by district|Made in May|For the"
            + " meeting|HomeDistrict;nets|Kép;1234,5|Koh-Kong;0,25|Total;1234,75||Source: the"
            + " survey",
        "\"\",\"Org unit\",\"nets\"|\"1\",\"Kep\",=\"1234.5\"|\"2\",\"KohKong\",$0.25",
        "d,nets|Kep,1234.5|d,nets|# a 5\" net,\"|Koh Kong,0.25"
      })
  void aTableReadsTheSameHoweverItWasSaved(String text) {
    assertThat(values(text)).containsExactly(1234.5, 0.25);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Organisation unit,Period,Value|Kep,202301,1|Kep,202302,2|Koh Kong,202301,3|Koh"
            + " Kong,202302,4",
        "organisationunitid,organisationunitname,organisationunitcode,January 2023,February"
            + " 2023,Total|a1,Kep,,1,2,3|b2,Koh Kong,,3,4,7|,Total,,4,6,10",
        "periodid,periodname,periodcode,perioddescription,Kep,Koh Kong|202301,January"
            + " 2023,202301,,1,3|202302,February 2023,202302,,2,4",
        "organisationunitname,Nets January 2023,Nets February 2023,Sprays January"
            + " 2023|Kep,1,2,9|Koh Kong,3,4,9",
        "Report|,Sprays,,Nets,|home_district,Jan-23,Feb-23,Jan-23,Feb-23|Kep,9,9,1,2|Koh"
            + " Kong,9,9,3,4",
        "home_district,2023,|,Jan,Feb|Kep,1,2|Koh Kong,3,4",
        "home_district,period,nets|,,(number)|Kep,202301.0,1|Kep,202 302,2|Koh Kong,2.02301e5,3|Koh"
            + " Kong,202302,4",
        "home_district,year,Jan,Feb|Kep,2023,1,2|Koh Kong,2023,3,4",
        "home_district,year,month,nets|Kep,2023,1,1|,,2,2|Kep Total,,,3|Koh"
            + " Kong,2023,1,3|,,2,4|Grand Total,,,10",
        "home_district,month,nets|Kep,2023-01,1|Kep,2023-02,2|Kep,2023-03,#N/A|Koh"
            + " Kong,2023-01,3|Koh Kong,2023-02,4|Koh Kong,2023-03,-"
      })
  void aSeriesReadsTheSameInAnyLayout(String text) {
    assertThat(points(ask(Query.Kind.SERIES, PLACES, csv(text)))).isEqualTo(MONTHLY);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      textBlock =
          """
          home_district,nets|Kep,1~no value for home_district Koh_Kong
          home_district,nets|Kep,1|Kep,2~row 3, column 2: home_district Kep already has a value in row 2
          home_district,nets|Kep,many|Koh Kong,1~row 2, column 2: 'many' is not a number
          home_district,nets|Kep,NA|Koh Kong,1~row 2, column 2: a number is missing
          home_district,nets|Kepp,1~row 2, column 1: 'Kepp' is no member
          Kep,Koh Kog|1,2~row 1, column 2: 'Koh Kog' is no member
          home_district;nets|Kep;1.234|Koh Kong;1~decimal = comma
          home_district,nets|Kep,1,5~more cells than the header
          home_district,sprays|Kep,1~no column is headed 'nets'
          home_district,nets,note|Kep,1,"5 inch|Koh Kong,2,8" too~takes in the rows below
          """)
  void aFaultNamesItsPlace(String text, String words) {
    assertThatThrownBy(() -> values(text))
        .hasMessageContaining("t.csv")
        .hasMessageContaining(words);
  }

  @Test
  void rowsArePickedAndAddedUpButNotTheirTotals() {
    Sheet export =
        csv(
            "Data,Period,Age,Value|Nets given,202301,<5,1|Nets given,202301,5+,2|Nets"
                + " given,202301,Total,3|Nets sold,202301,<5,10|Sprays,202301,<5,100");
    Answer answer = ask(Query.Kind.OBSERVED, List.of(), export, "data:NETS GIVEN", "combine=sum");
    assertThat(points(answer)).containsExactly("2023-01=3.0");
    assertThat(String.join("\n", answer.account().lines()))
        .contains(
            "over 'Age': <5, 5+", "a total under 'Age': row 4", "is not \"NETS GIVEN\": rows 5, 6");
    assertThat(
            ask(
                    Query.Kind.SERIES,
                    List.of(),
                    export,
                    "Data:Nets given",
                    "Data:Nets sold",
                    "Age:<5",
                    "combine=sum")
                .values())
        .containsExactly(11);
    assertThatThrownBy(() -> ask(Query.Kind.OBSERVED, List.of(), export, "Data:Nets given"))
        .hasMessageContaining("where Age is \"<5\"");
    assertThatThrownBy(() -> ask(Query.Kind.OBSERVED, List.of(), export, "Data:Nets"))
        .hasMessageContaining("no row has 'Nets' under 'Data'");
  }

  @Test
  void aSumWithAMissingPartIsMissing() {
    Answer answer =
        ask(
            Query.Kind.OBSERVED,
            List.of(),
            csv("day,age,nets|1,a,1|1,b,NA|2,a,1|2,b,2"),
            "combine=sum");
    assertThat(answer.values()).containsExactly(Double.NaN, 3);
    assertThat(answer.account().doubts()).hasSize(1);
  }

  @Test
  void twoSurveysAtOneTimeAreTwoObservations() {
    assertThat(
            ask(Query.Kind.OBSERVED, List.of(), csv("day,tested,nets|5,200,12|5,310,20")).values())
        .containsExactly(12, 20);
  }

  @Test
  void gapsAreListed() {
    Answer answer =
        ask(
            Query.Kind.OBSERVED,
            PLACES,
            csv("month,Kep,Koh Kong|2023-01,1,1|2023-02,1,NA|2023-04,1,1"));
    assertThat(answer.account().lines())
        .contains(
            "times     3 months, 2023-01 to 2023-04",
            "gaps      2023-03",
            "gaps      home_district Koh_Kong: 2023-02");
  }

  @Test
  void aTotalIsNoMember() {
    assertThat(
            members("home_district,people|A,1|B,2|North total,3|C,4|South total,4|TOTAL GÉNÉRAL,7"))
        .containsExactly("A", "B", "C");
    assertThat(members("home_district,people|National,3|A,1|B,2|Average,1.5"))
        .containsExactly("A", "B");
    assertThat(members("home_district,people|Total,5")).containsExactly("Total");
    assertThat(members("home_district,people|All Saints,5|B,9")).containsExactly("All Saints", "B");
    assertThat(
            ask(
                    Query.Kind.MEMBERS,
                    List.of(),
                    csv("home_district,people|Mali,1234|A,1000|B,200|C,34"))
                .account()
                .doubts())
        .singleElement()
        .asString()
        .contains("'Mali'");
  }

  @Test
  void namesThatAreAlikeStayApartWhereTheyMust() {
    NameIndex names = new NameIndex(List.of("1-4", "14", "<5", ">5", "Hòa", "Hóa", "Ségou"));
    assertThat(Stream.of("1 - 4", "14", "< 5", "HÒA", "Hoa", "SEGOU", "5").map(names::find))
        .containsExactly(0, 1, 2, 4, -1, 6, -1);
  }
}
