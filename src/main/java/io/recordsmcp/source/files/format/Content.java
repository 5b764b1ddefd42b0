package io.recordsmcp.source.files.format;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;

/** Bytes that can be read again and again. */
@FunctionalInterface
public interface Content {
  InputStream open() throws IOException;

  static Content of(Path file) {
    return new OfFile(file);
  }

  /** A file's bytes, unpacked if it is gzip. */
  record OfFile(Path path) implements Content {
    @Override
    public InputStream open() throws IOException {
      boolean packed = isPacked();
      InputStream bytes =
          new BufferedInputStream(Files.newInputStream(path, LinkOption.NOFOLLOW_LINKS));
      try {
        return packed
            ? new LimitedStream(
                new GZIPInputStream(bytes, 1 << 16), FileLimit.UNPACKED_BYTES::check)
            : bytes;
      } catch (IOException e) {
        bytes.close();
        throw e;
      }
    }

    boolean isPacked() throws IOException {
      try (InputStream bytes = Files.newInputStream(path, LinkOption.NOFOLLOW_LINKS)) {
        return (bytes.read() | (bytes.read() << 8)) == GZIPInputStream.GZIP_MAGIC;
      }
    }
  }
}
