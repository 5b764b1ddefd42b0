package io.recordsmcp.source.files.format;

import java.io.IOException;
import java.io.Reader;

/** Stops a parser before one endless row has filled the heap. */
final class RowLimitedReader extends Reader {
  private final Reader text;
  private long sinceRowStart;

  RowLimitedReader(Reader text) {
    this.text = text;
  }

  void startRow() {
    sinceRowStart = 0;
  }

  @Override
  public int read(char[] buffer, int offset, int length) throws IOException {
    FileLimit.ROW_CHARACTERS.check(sinceRowStart);
    int count = text.read(buffer, offset, length);
    sinceRowStart += Math.max(count, 0);
    return count;
  }

  @Override
  public void close() throws IOException {
    text.close();
  }
}
