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

  /** A file's bytes, unpacked if it is gzip. */
  static Content of(Path file) {
    return () -> {
      InputStream bytes =
          new BufferedInputStream(Files.newInputStream(file, LinkOption.NOFOLLOW_LINKS));
      try {
        bytes.mark(2);
        boolean packed = (bytes.read() | (bytes.read() << 8)) == GZIPInputStream.GZIP_MAGIC;
        bytes.reset();
        return packed
            ? new LimitedStream(
                new GZIPInputStream(bytes, 1 << 16), FileLimit.UNPACKED_BYTES::check)
            : bytes;
      } catch (IOException e) {
        bytes.close();
        throw e;
      }
    };
  }
}
