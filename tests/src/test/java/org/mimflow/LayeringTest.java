package org.mimflow;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noCodeUnits;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LayeringTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.mimflow");

  private static final int MOST_CLASSES = 16;

  /** Each package's folder, by its name below org.mimflow. */
  private static Map<String, Path> folders() throws IOException {
    Map<String, Path> folders = new TreeMap<>();
    for (String module : List.of("meshes", "plugin", "adapters")) {
      Path root = Path.of("..", module, "src/main/java/org/mimflow");
      try (Stream<Path> files = Files.walk(root)) {
        files
            .filter(Files::isRegularFile)
            .map(Path::getParent)
            .filter(folder -> !folder.equals(root))
            .forEach(
                folder ->
                    folders.put(
                        root.relativize(folder).toString().replace(File.separatorChar, '.'),
                        folder));
      }
    }
    return folders;
  }

  /** What a package's comment says it may use, and all that those may use. */
  private static Set<String> allowed(String name, Map<String, Path> folders) throws IOException {
    Set<String> allowed = new TreeSet<>();
    for (Deque<String> open = new ArrayDeque<>(List.of(name)); !open.isEmpty(); ) {
      String comment =
          Files.readString(folders.get(open.peek()).resolve("package-info.java"))
              .replaceAll("\\s*\\n \\*", "");
      assertThat(comment).as(open.pop()).contains("It may use");
      Pattern.compile("@code ([a-z.]+)")
          .matcher(comment.substring(comment.indexOf("It may use")))
          .results()
          .map(found -> found.group(1))
          .filter(allowed::add)
          .forEach(open::add);
    }
    return allowed;
  }

  /** The one way back is a public package's call to its own internals, which use its types. */
  @Test
  void packagesUseOnlyWhatTheySayAndFormNoCycle() throws IOException {
    Map<String, Path> folders = folders();
    for (String name : folders.keySet()) {
      Set<String> allowed = allowed(name, folders);
      assertThat(allowed).as("a cycle through %s", name).doesNotContain(name);
      assertThat(
              PRODUCT
                  .getPackage("org.mimflow." + name)
                  .getClassDependenciesFromThisPackage()
                  .stream()
                  .map(use -> use.getTargetClass().getBaseComponentType().getPackageName())
                  .filter(used -> used.startsWith("org.mimflow."))
                  .map(used -> used.substring("org.mimflow.".length()))
                  .filter(
                      used ->
                          !used.equals(name)
                              && !used.startsWith(name + ".internal")
                              && !allowed.contains(used)))
          .as("what %s may not use", name)
          .isEmpty();
    }
  }

  @Test
  void theElementStandsAloneAndTheSolverKnowsNothingOfFlow() throws IOException {
    Map<String, Path> folders = folders();
    assertThat(allowed("element", folders)).allMatch(used -> used.startsWith("internal."));
    assertThat(allowed("space.internal", folders)).noneMatch(used -> used.startsWith("solver"));
    assertThat(allowed("solver.internal", folders)).noneMatch(used -> used.startsWith("darcy"));
  }

  @Test
  void noInternalFolderIsCrowded() throws IOException {
    folders()
        .forEach(
            (name, folder) ->
                assertThat(folder.toFile().list((unused, file) -> file.matches("[A-Z].*\\.java")))
                    .as(name)
                    .hasSizeLessThanOrEqualTo(
                        name.contains("internal") ? MOST_CLASSES : Integer.MAX_VALUE));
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
