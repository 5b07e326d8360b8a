package org.cinchona.formats.internal.sbml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.cinchona.formats.internal.sbml.SbmlText.CORE;
import static org.cinchona.formats.internal.sbml.SbmlText.document;
import static org.cinchona.formats.internal.sbml.SbmlText.parameters;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.cinchona.formats.internal.TableException;
import org.cinchona.formats.internal.Translation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SbmlImportTest {
  private static Translation translate(String body) {
    return SbmlImport.translate("m.xml", document(CORE, body));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          <listOfRules><algebraicRule>{x}</algebraicRule></listOfRules>; algebraic rule

          <listOfRules><rateRule variable='x'>{y}</rateRule></listOfRules>; id 'y'
          <listOfRules><rateRule variable='x'>{(divide x)}</rateRule></listOfRules>; cannot take 1
          <listOfRules><rateRule variable='x'>{(curl x)}</rateRule></listOfRules>; <curl>
          <listOfReactions><reaction id='R' fast='true'/></listOfReactions>; fast reaction
          <listOfReactions><reaction id='x'/></listOfReactions>; used twice
          <listOfCompartments><compartment id='C' size='1,5'/></listOfCompartments>; 1,5
          <listOfRules></listOfEvents>; XML is broken
          """)
  void aRefusalHasItsNameAndLine(String body, String cause) {
    assertThatThrownBy(() -> translate(parameters("x") + "\n" + body))
        .isInstanceOf(TableException.class)
        .hasMessageContainingAll("m.xml, line 4", cause, "help:");
  }

  @Test
  void whatIsValidButUnsupportedIsToldFromWhatIsBroken() {
    assertThatThrownBy(
            () ->
                translate(
                    parameters("x")
                        + "<listOfRules><algebraicRule>{x}</algebraicRule></listOfRules>"))
        .isInstanceOf(TableException.Unsupported.class);
    assertThatThrownBy(() -> translate("<listOfRules>"))
        .isNotInstanceOf(TableException.Unsupported.class);
  }

  @Test
  void theReaderLoadsNothingAndHasLimits(@TempDir Path folder) throws IOException {
    Path other = Files.writeString(folder.resolve("other.txt"), "hidden");
    assertThatThrownBy(
            () ->
                SbmlImport.translate(
                    "m.xml",
                    "<!DOCTYPE sbml [<!ENTITY e SYSTEM '"
                        + other.toUri()
                        + "'>]>"
                        + document(CORE, "<notes>&e;</notes>")))
        .hasMessageContaining("DOCTYPE")
        .hasMessageNotContaining("hidden");
    assertThatThrownBy(() -> translate("<notes>".repeat(5000)))
        .hasMessageContaining("nest more than");
    assertThatThrownBy(
            () ->
                SbmlImport.translate(
                    "m.xml", document(CORE + " xmlns:comp='urn:comp' comp:required='true'", "")))
        .hasMessageContaining("package 'comp'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "(minus a (minus b a)); a - (b - a)",
        "(divide a (times b a)); a / (b * a)",
        "(power (power a b) 2); (a^b)^2",
        "(times (plus a b) a); (a + b) * a",
        "(plus (times a b) a); a * b + a"
      })
  void aFormulaHasTheBracketsThatItNeedsAndNoMore(String formula, String text) {
    assertThat(
            translate(
                    parameters("a", "b", "y")
                        + "<listOfRules><assignmentRule variable='y'>{"
                        + formula
                        + "}</assignmentRule></listOfRules>")
                .files()
                .get(Translation.MODEL))
        .contains("= " + text + "\n");
  }
}
