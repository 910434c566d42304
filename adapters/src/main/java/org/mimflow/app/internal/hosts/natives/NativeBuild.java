package org.mimflow.app.internal.hosts.natives;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.bytedeco.javacpp.tools.Builder;
import org.bytedeco.javacpp.tools.Logger;
import org.bytedeco.javacpp.tools.ParserException;
import org.mimflow.InputException;
import org.mimflow.app.internal.hosts.c.Dispatch;

/**
 * Has JavaCPP write the JNI glue of a class, and CMake compile it. A bridge is built on first use,
 * against whatever deal.II or PETSc the machine has, and is kept in a cache.
 */
public final class NativeBuild {
  /** What can be built, with the Debian packages that it takes. */
  public enum Part {
    SDK("the SDK", "g++ make cmake"),
    DEALII("--solver dealii", "g++ make cmake libdeal.ii-dev"),
    PETSC("--solver petsc", "g++ make cmake pkg-config libpetsc-real-dev openmpi-bin");

    final String title;
    final String packages;

    Part(String title, String packages) {
      this.title = title;
      this.packages = packages;
    }

    String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  private static final String CACHE_PROPERTY = "mimflow.cache";

  /** These choose among installations, so each setting has a build of its own. */
  private static final List<String> VARIABLES =
      List.of("PETSC_DIR", "PETSC_ARCH", "PKG_CONFIG_PATH", "DEAL_II_DIR", "CMAKE_PREFIX_PATH");

  private static final Pattern LACK = Pattern.compile("mimflow needs [^\"\\n]*");

  static {
    Dispatch.quietLoader();
  }

  private NativeBuild() {}

  /** Loads the bridge of a JavaCPP class. {@code notices} hears if it must first be compiled. */
  public static synchronized void load(Part part, Class<?> binding, Consumer<String> notices) {
    try {
      Path folder =
          Files.createDirectories(cache().resolve(part.word() + "-" + fingerprint(binding)));
      Path library = folder.resolve("lib").resolve(System.mapLibraryName("mimflow_" + part.word()));
      Path done = folder.resolve("done");
      if (!Files.exists(done)) {
        // Of several processes that start together, one builds and the others wait.
        try (FileChannel lock =
            FileChannel.open(
                folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
          lock.lock();
          if (!Files.exists(done)) {
            notices.accept(
                "mimflow: compiling the bridge for " + part.title + ", which is done once");
            build(part, folder, folder, binding);
            Files.createFile(done);
          }
        }
      }
      try {
        System.load(
            library
                .resolveSibling(System.mapLibraryName("mimflow_signals"))
                .toAbsolutePath()
                .toString());
        System.load(library.toAbsolutePath().toString());
      } catch (UnsatisfiedLinkError missing) {
        Files.deleteIfExists(done);
        throw unavailable(part, String.valueOf(missing.getMessage()));
      }
    } catch (IOException failure) {
      throw new InputException(
          part.title
              + " needs a folder to compile in, and cannot write to "
              + failure.getMessage()
              + "; set XDG_CACHE_HOME to one",
          failure);
    }
  }

  private static Path cache() {
    String home =
        Objects.toString(
            System.getenv("XDG_CACHE_HOME"), System.getProperty("user.home") + "/.cache");
    return Path.of(System.getProperty(CACHE_PROPERTY, home + "/mimflow"));
  }

  private static String fingerprint(Class<?> binding) throws IOException {
    CRC32 sum = new CRC32();
    List<String> files =
        new ArrayList<>(sources().stream().map(name -> "/native/" + name).toList());
    Arrays.stream(binding.getNestMembers())
        .forEach(type -> files.add("/" + type.getName().replace('.', '/') + ".class"));
    for (String file : files) {
      sum.update(resource(file));
    }
    VARIABLES.forEach(
        name -> sum.update((name + System.getenv(name)).getBytes(StandardCharsets.UTF_8)));
    return Long.toHexString(sum.getValue());
  }

  private static List<String> sources() throws IOException {
    return new String(resource("/native/files.txt"), StandardCharsets.UTF_8).lines().toList();
  }

  private static byte[] resource(String name) throws IOException {
    try (InputStream in = requireNonNull(NativeBuild.class.getResourceAsStream(name), name)) {
      return in.readAllBytes();
    }
  }

  /** Builds a part in a work folder, and installs it. */
  static void build(Part part, Path work, Path prefix, Class<?> binding) throws IOException {
    if (!System.getProperty("os.name").equals("Linux")) {
      throw new InputException(
          part.title + " is for Linux only; on Windows, run mimflow within WSL to use it");
    }
    Path source = work.resolve("source");
    for (String name : sources()) {
      Files.createDirectories(source.resolve(name).getParent());
      Files.write(source.resolve(name), resource("/native/" + name));
    }
    writeGlue(source.resolve("glue"), binding);
    if (part == Part.DEALII) {
      writeGlue(source.resolve("glue"), Dispatch.class);
    }
    Path log = work.resolve("log");
    Path binary = work.resolve("build");
    Files.deleteIfExists(log);
    Files.deleteIfExists(binary.resolve("CMakeCache.txt"));
    cmake(
        part,
        log,
        "-S",
        source,
        "-B",
        binary,
        "-DPART=" + part.word(),
        "-DVERSION="
            + Objects.toString(NativeBuild.class.getPackage().getImplementationVersion(), "0"),
        "-DJAVA_HOME=" + System.getProperty("java.home"),
        "-DCMAKE_INSTALL_PREFIX=" + prefix.toAbsolutePath());
    cmake(part, log, "--build", binary, "--parallel", 2, "--target", "install");
  }

  private static void writeGlue(Path folder, Class<?> binding) throws IOException {
    try {
      new Builder(
              new Logger() {
                @Override
                public void info(String message) {}
              })
          .classesOrPackages(binding.getName())
          .outputDirectory(folder.toFile())
          .compile(false)
          .build();
    } catch (ClassNotFoundException | InterruptedException | ParserException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  private static void cmake(Part part, Path log, Object... arguments) {
    List<String> command =
        Stream.concat(Stream.of("cmake"), Stream.of(arguments)).map(Object::toString).toList();
    try {
      Process process =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(ProcessBuilder.Redirect.appendTo(log.toFile()))
              .start();
      if (process.waitFor() != 0) {
        throw unavailable(part, lack(log) + "the build failed, as " + log + " tells");
      }
    } catch (IOException missing) {
      throw unavailable(part, "cmake was not found");
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      throw unavailable(part, "the build was interrupted");
    }
  }

  /** What our own checks in CMake and the headers found missing, if anything. */
  private static String lack(Path log) throws IOException {
    Matcher found = LACK.matcher(new String(Files.readAllBytes(log), StandardCharsets.UTF_8));
    return found.find() ? found.group().strip() + "; " : "";
  }

  private static InputException unavailable(Part part, String reason) {
    return new InputException(
        part.title
            + " is not available: "
            + reason
            + ". It needs a JDK and, on Debian: apt install "
            + part.packages);
  }
}
