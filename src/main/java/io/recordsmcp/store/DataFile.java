package io.recordsmcp.store;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;

/** A file that never changes, as a manifest lists it. Parquet has no checksum of its own. */
public record DataFile(String name, long bytes, long crc32c) {
  /** The checksum of the first so many bytes of a file, ready to take more. */
  public static CRC32C checksum(Path file, long bytes) throws IOException {
    CRC32C checksum = new CRC32C();
    byte[] buffer = new byte[1 << 16];
    try (InputStream content = Files.newInputStream(file)) {
      for (long left = bytes; left > 0; left -= buffer.length) {
        checksum.update(
            buffer, 0, content.readNBytes(buffer, 0, (int) Math.min(left, buffer.length)));
      }
    }
    return checksum;
  }

  static DataFile of(Path file) throws IOException {
    long bytes = Files.size(file);
    return new DataFile(
        String.valueOf(file.getFileName()), bytes, checksum(file, bytes).getValue());
  }
}
