package io.recordsmcp;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.recordsmcp.spi.SourceType;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

final class LayeringTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.recordsmcp");

  /** From the top down. The packages of one layer do not know each other. */
  private static final List<List<String>> LAYERS =
      List.of(
          List.of("cli.."),
          List.of("mcp..", "doctor.."),
          List.of("service.."),
          List.of("resources..", "audit..", "export.."),
          List.of("tools..", "prompts.."),
          List.of("access..", "render.."),
          List.of("engine.."),
          List.of("catalog.."),
          List.of("source.."),
          List.of("kit.."),
          List.of("spi.."),
          List.of("upstream..", "store.."),
          List.of("config.."),
          List.of("call.."),
          List.of("text.."));

  @Test
  void eachPackageUsesOnlyThoseBelowIt() {
    List<String> aboveOrBeside = new ArrayList<>();
    for (List<String> layer : LAYERS) {
      aboveOrBeside.addAll(layer);
      for (String name : layer) {
        String[] forbidden =
            aboveOrBeside.stream()
                .filter(other -> !other.equals(name))
                .map(other -> "io.recordsmcp." + other)
                .toArray(String[]::new);
        noClasses()
            .that()
            .resideInAPackage("io.recordsmcp." + name)
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(forbidden)
            .check(PRODUCT);
      }
    }
  }

  @Test
  void noSourceKnowsAnotherAndOnlyTheWiringKnowsAny() {
    slices().matching("io.recordsmcp.source.(*)..").should().notDependOnEachOther().check(PRODUCT);
    noClasses()
        .that()
        .resideOutsideOfPackages("io.recordsmcp.cli..", "io.recordsmcp.source.*..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.recordsmcp.source.*..")
        .check(PRODUCT);
  }

  @Test
  void aVendorShowsOnlyItsSourceType() {
    classes()
        .that()
        .resideInAnyPackage("..source.feishu.*", "..source.caoliao", "..source.adobe")
        .and()
        .arePublic()
        .and()
        .areTopLevelClasses()
        .should()
        .implement(SourceType.class)
        .check(PRODUCT);
  }

  @Test
  void noPackagesFormACycle() {
    slices().matching("io.recordsmcp.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void onlyTheEnginesProcessLoadsDuckDb() {
    noClasses()
        .that()
        .haveNameNotMatching(
            ".*\\.engine\\.duckdb\\.(Embedded\\w+|DryRunner|ResultValues|\\w+Appender)\\b.*")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.duckdb..")
        .check(PRODUCT);
  }

  @Test
  void onlyTheProtocolEdgeKnowsTheSdkAndSpring() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.recordsmcp.mcp..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.modelcontextprotocol..", "org.springframework..")
        .check(PRODUCT);
  }
}
