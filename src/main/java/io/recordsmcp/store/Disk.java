package io.recordsmcp.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** File operations that stay sound when another process works in the same folders, or is killed. */
final class Disk {
  private static final Logger LOG = LoggerFactory.getLogger(Disk.class);

  /** Such a file lasts for moments, and does not count against the store's capacity. */
  static final String TEMPORARY = ".tmp";

  private Disk() {}

  static Path createPrivate(Path folder) throws IOException {
    if (Files.isDirectory(folder)) {
      return folder;
    }
    return folder.getFileSystem().supportedFileAttributeViews().contains("posix")
        ? Files.createDirectories(
            folder,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")))
        : Files.createDirectories(folder);
  }

  static Optional<String> read(Path file) {
    try {
      return Optional.of(Files.readString(file));
    } catch (IOException missingOrDamaged) {
      return Optional.empty();
    }
  }

  /**
   * A reader sees the old text or the new one.
   *
   * @param durable whether that must hold after a loss of power too
   */
  static void replace(Path file, String text, boolean durable) throws IOException {
    Path draft = Files.createTempFile(createPrivate(requireNonNull(file.getParent())), ".", ".new");
    try {
      Files.write(draft, text.getBytes(UTF_8));
      if (durable) {
        flush(draft);
      }
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  static void flush(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.force(true);
    }
  }

  /** Empty for what is not a folder, or is gone. */
  static List<Path> list(Path folder) {
    if (!Files.isDirectory(folder, LinkOption.NOFOLLOW_LINKS)) {
      return List.of();
    }
    try (Stream<Path> children = Files.list(folder)) {
      return children.sorted().toList();
    } catch (IOException | UncheckedIOException gone) {
      return List.of();
    }
  }

  static long bytes(Path path) {
    if (path.toString().endsWith(TEMPORARY)) {
      return 0;
    }
    return Files.isRegularFile(path)
        ? path.toFile().length()
        : list(path).stream().mapToLong(Disk::bytes).sum();
  }

  /** Deletes what it can of a file or a folder. */
  static void delete(Path path) {
    list(path).forEach(Disk::delete);
    try {
      Files.deleteIfExists(path);
    } catch (IOException e) {
      LOG.debug("A file of the store was left behind", e);
    }
  }
}
