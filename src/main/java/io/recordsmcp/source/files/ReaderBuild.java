package io.recordsmcp.source.files;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Tells one build of the readers from another, which might read the same file differently. */
final class ReaderBuild {
  static final String ID = identify();

  private ReaderBuild() {}

  /** Of a jar, the checksums of its own entries count, so that copies of one jar agree. */
  private static String identify() {
    try {
      File code =
          new File(ReaderBuild.class.getProtectionDomain().getCodeSource().getLocation().toURI());
      if (code.isDirectory()) {
        try (Stream<Path> files = Files.walk(code.toPath())) {
          return String.valueOf(files.mapToLong(file -> file.toFile().lastModified()).sum());
        }
      }
      try (ZipFile jar = new ZipFile(code)) {
        return String.valueOf(
            jar.stream()
                .filter(entry -> entry.getName().startsWith("io/recordsmcp/"))
                .mapToLong(ZipEntry::getCrc)
                .sum());
      }
    } catch (IOException | URISyntaxException e) {
      return UUID.randomUUID().toString();
    }
  }
}
