package org.mimflow;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noCodeUnits;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class LayeringTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.mimflow");

  @Test
  void dataFlowOneWay() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("mesh")
        .definedBy("org.mimflow.mesh..")
        .layer("element")
        .definedBy("org.mimflow.element..")
        .layer("space")
        .definedBy("org.mimflow.space..")
        .layer("field")
        .definedBy("org.mimflow.field..")
        .layer("solver")
        .definedBy("org.mimflow.solver..")
        .layer("darcy")
        .definedBy("org.mimflow.darcy..")
        .layer("adapters")
        .definedBy("org.mimflow.app..")
        .layer("cases")
        .definedBy("org.mimflow.cases..")
        .whereLayer("mesh")
        .mayNotAccessAnyLayer()
        .whereLayer("element")
        .mayNotAccessAnyLayer()
        .whereLayer("space")
        .mayOnlyAccessLayers("mesh", "element")
        .whereLayer("field")
        .mayOnlyAccessLayers("mesh")
        .whereLayer("solver")
        .mayOnlyAccessLayers("mesh")
        .whereLayer("adapters")
        .mayOnlyBeAccessedByLayers("cases")
        .whereLayer("cases")
        .mayNotBeAccessedByAnyLayer()
        .check(PRODUCT);
  }

  @Test
  void theMathematicsKnowsNothingOfFiles() {
    noClasses()
        .that()
        .resideInAnyPackage("..element..", "..space..", "..solver..", "..darcy..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("java.nio.file..")
        .check(PRODUCT);
  }

  @Test
  void thePublicApiShowsNoInternalType() {
    DescribedPredicate<JavaCodeUnit> leaks =
        DescribedPredicate.describe(
            "show an internal type",
            unit ->
                unit.getAllInvolvedRawTypes().stream()
                    .anyMatch(type -> type.getPackageName().contains("internal")));
    noCodeUnits()
        .that()
        .arePublic()
        .and()
        .areDeclaredInClassesThat()
        .arePublic()
        .and()
        .areDeclaredInClassesThat()
        .resideOutsideOfPackage("..internal..")
        .should(com.tngtech.archunit.lang.conditions.ArchConditions.be(leaks))
        .check(PRODUCT);
  }
}
