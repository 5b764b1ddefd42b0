package io.recordsmcp.cli;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.text.Texts;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/**
 * Copies the jar into a folder of the user's cache, with DuckDB's native library beside it instead
 * of inside it. DuckDB then loads the library where it lies; from inside a jar it unpacks 60 MB to
 * a temporary file at every start. The build does the same for a release with its own runtime,
 * whose folder in the cache then needs no copy.
 */
public final class JarUnpacker {
  private static final String LIBRARY = "libduckdb_java.so_";
  private static final int FOLDERS_KEPT = 4;

  private JarUnpacker() {}

  /** Arguments: the jar, and the folder to make. The folder appears whole or not at all. */
  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[1]).toAbsolutePath();
    Path cache = Files.createDirectories(requireNonNull(folder.getParent()));
    Path draft = Files.createTempDirectory(cache, "draft");
    try (ZipFile jar = new ZipFile(arguments[0])) {
      if (jar.stream().anyMatch(entry -> entry.getName().startsWith(LIBRARY))) {
        copy(jar, draft);
      }
      Files.move(draft, folder, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      delete(draft);
      if (!Files.isDirectory(folder)) {
        throw e;
      }
    }
    prune(cache);
  }

  private static void copy(ZipFile whole, Path folder) throws IOException {
    try (ZipOutputStream slim =
        new ZipOutputStream(
            new BufferedOutputStream(Files.newOutputStream(folder.resolve("records-mcp.jar"))))) {
      slim.setLevel(Deflater.NO_COMPRESSION);
      for (ZipEntry entry : Collections.list(whole.entries())) {
        try (InputStream content = whole.getInputStream(entry)) {
          if (entry.getName().equals(libraryName())) {
            Files.copy(content, folder.resolve(libraryName()));
          } else if (!entry.getName().startsWith(LIBRARY)) {
            slim.putNextEntry(new ZipEntry(entry.getName()));
            content.transferTo(slim);
          }
        }
      }
    }
  }

  private static String libraryName() {
    String system = Texts.fold(System.getProperty("os.name"));
    if (system.startsWith("mac")) {
      return LIBRARY + "osx_universal";
    }
    String processor =
        System.getProperty("os.arch").replace("aarch64", "arm64").replace("x86_64", "amd64");
    return LIBRARY + (system.startsWith("windows") ? "windows_" : "linux_") + processor;
  }

  /** The launcher touches a folder at each start, so those of the builds in use are the newest. */
  private static void prune(Path cache) throws IOException {
    Map<Path, FileTime> used = new HashMap<>();
    try (Stream<Path> folders = Files.list(cache)) {
      for (Path folder :
          folders
              .filter(path -> path.getFileName().toString().matches("(build-|draft)\\d+"))
              .toList()) {
        used.put(folder, Files.getLastModifiedTime(folder));
      }
    }
    for (Path old :
        used.entrySet().stream()
            .sorted(Map.Entry.<Path, FileTime>comparingByValue().reversed())
            .skip(FOLDERS_KEPT)
            .map(Map.Entry::getKey)
            .toList()) {
      delete(old);
    }
  }

  private static void delete(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        Files.deleteIfExists(file);
      }
    }
    Files.deleteIfExists(folder);
  }
}
