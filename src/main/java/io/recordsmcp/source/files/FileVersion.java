package io.recordsmcp.source.files;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.zip.CRC32;

/**
 * Tells one state of a file from another.
 *
 * @param version the same after a restart, so it may travel in a position
 * @param identity what else this machine knows: it shows a swap that kept the size and the time
 */
record FileVersion(long size, String version, String identity) {
  /** A small file can be rewritten within one tick of the file system's clock. */
  private static final int CHECKED_BYTES = 65_536;

  static FileVersion of(Path file) throws IOException {
    BasicFileAttributes attributes =
        Files.readAttributes(file, BasicFileAttributes.class, NOFOLLOW_LINKS);
    if (!attributes.isRegularFile() || !file.toRealPath().equals(file)) {
      throw new NoSuchFileException(file.toString());
    }
    CRC32 checksum = new CRC32();
    try (InputStream bytes = Files.newInputStream(file, NOFOLLOW_LINKS)) {
      checksum.update(bytes.readNBytes(CHECKED_BYTES));
    }
    boolean unix = file.getFileSystem().supportedFileAttributeViews().contains("unix");
    return new FileVersion(
        attributes.size(),
        attributes.size() + " " + attributes.lastModifiedTime() + " " + checksum.getValue(),
        attributes.fileKey() + " " + (unix ? Files.getAttribute(file, "unix:ctime") : ""));
  }

  boolean stillHolds(Path file) {
    try {
      return equals(of(file));
    } catch (IOException gone) {
      return false;
    }
  }
}
