package org.cinchona.cli.internal;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import java.util.Arrays;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.ensemble.Ensemble;
import org.cinchona.runtime.internal.request.Workers;
import org.cinchona.runtime.internal.run.ResumableRun;
import org.cinchona.runtime.internal.run.Runner;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds each module to what docs/architecture.md says it may use. */
class ArchitectureTest {
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("-tests.jar"))
          .importPackages("org.cinchona");

  @ParameterizedTest
  @CsvSource({
    "grammar, org.antlr org.cinchona.runtime.internal.fault",
    "formats, org.apache.commons.csv org.apache.commons.compress org.dhatim"
        + " org.apache.commons.math3 org.sbml javax.xml org.cinchona.runtime.internal.fault"
        + " org.cinchona.runtime.internal.time",
    "analysis, org.cinchona.runtime org.apache.commons.math3",
    "report, org.cinchona.runtime org.cinchona.analysis com.google.gson org.dhatim",
    "api, org.cinchona.compiler org.cinchona.grammar org.cinchona.formats org.cinchona.runtime"
        + " org.cinchona.analysis org.cinchona.report com.google.gson org.eclipse.jdt"
        + " org.apache.commons.math3",
    "cli, org.cinchona.api org.cinchona.runtime picocli me.tongfei.progressbar"
        + " com.google.gson org.eclipse.lsp4j com.sun.net.httpserver",
    "runtime, org.apache.commons.math3 org.apache.commons.rng",
    "compiler, org.cinchona.formats org.cinchona.grammar org.cinchona.runtime com.palantir.javapoet"
        + " javax.lang.model"
  })
  void aModuleUsesOnlyWhatItMay(String module, String allowed) {
    String[] packages =
        Stream.concat(
                Stream.of("java", "org.jspecify", "org.cinchona." + module),
                Arrays.stream(allowed.split(" ")))
            .map(name -> name + "..")
            .toArray(String[]::new);
    ArchRuleDefinition.classes()
        .that()
        .resideInAPackage("org.cinchona." + module + "..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(packages)
        .check(CLASSES);
  }

  @Test
  void theReportRunsNothing() {
    ArchRuleDefinition.noClasses()
        .that()
        .resideInAPackage("org.cinchona.report.internal..")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(Ensemble.class, Runner.class, ResumableRun.class, Workers.class)
        .check(CLASSES);
  }

  @Test
  void noTwoPackagesAreInACycle() {
    SlicesRuleDefinition.slices()
        .matching("org.cinchona.(**)")
        .should()
        .beFreeOfCycles()
        .check(CLASSES);
  }

  @Test
  void theCommandLineUsesOnlyPublicApiAndTheTableOfOptions() {
    ArchRuleDefinition.noClasses()
        .that()
        .resideInAPackage("org.cinchona.cli..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.cinchona.api.internal",
            "org.cinchona.api.internal.build",
            "org.cinchona.runtime.internal..")
        .check(CLASSES);
  }

  @Test
  void allButThePublicApiIsInternal() {
    ArchRuleDefinition.classes()
        .should()
        .resideInAnyPackage(
            "org.cinchona.runtime",
            "org.cinchona.analysis",
            "org.cinchona.report",
            "org.cinchona.api",
            "..internal..")
        .check(CLASSES);
  }
}
