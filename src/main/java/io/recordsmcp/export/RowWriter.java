package io.recordsmcp.export;

import io.recordsmcp.spi.Row;
import java.io.IOException;
import java.util.List;

/** Writes rows to a stream, which it does not close. */
interface RowWriter {
  void write(List<Row> rows) throws IOException;

  void finish() throws IOException;
}
