package org.mimflow;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The wheel, installed by pip outside the checkout. */
class PythonTest {
  @TempDir Path folder;

  /** Returns the Python of a new environment, which also sees the system's packages. */
  static Path install(Path environment) throws IOException {
    Product.needs(
        "python3-pip python3-venv python3-scipy python3-matplotlib",
        Product.PYTHON,
        "-c",
        "import pip, venv, scipy, matplotlib");
    Path wheel;
    try (Stream<Path> files = Files.list(Product.PACKAGED)) {
      wheel = files.filter(file -> file.toString().endsWith(".whl")).findFirst().orElseThrow();
    }
    Path python = environment.resolve("bin/python");
    Product.execute(
        Product.PYTHON, "-m", "venv", "--without-pip", "--system-site-packages", environment);
    Product.Outcome pip = Product.execute(python, "-m", "pip", "install", "--no-index", wheel);
    assertThat(pip.status()).as(pip.err()).isZero();
    return python;
  }

  @Test
  void theInstalledPackagePassesItsTests() throws IOException {
    Product.Outcome tests =
        Product.execute(
            "env",
            "-C",
            folder,
            "JAVA_HOME=" + System.getProperty("java.home"),
            "XDG_CACHE_HOME=" + folder,
            "EXAMPLES=" + Product.EXAMPLES.toAbsolutePath(),
            install(folder.resolve("an environment")),
            Path.of("src/test/python/package_test.py").toAbsolutePath());
    assertThat(tests.status()).as(tests.err()).isZero();
    assertThat(tests.err()).containsPattern("Ran [1-9]\\d* tests");
  }
}
