package io.recordsmcp.source.files.format;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;

/** Stops a reader of packed bytes when they have become too many. */
final class LimitedStream extends FilterInputStream {
  @FunctionalInterface
  interface Limit {
    void check(long bytes) throws IOException;
  }

  private final Limit limit;
  private long count;

  LimitedStream(InputStream bytes, Limit limit) {
    super(bytes);
    this.limit = limit;
  }

  @Override
  public int read(byte[] buffer, int offset, int length) throws IOException {
    int read = super.read(buffer, offset, length);
    count += Math.max(read, 0);
    limit.check(count);
    return read;
  }
}
