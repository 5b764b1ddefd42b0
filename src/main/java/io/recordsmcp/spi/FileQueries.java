package io.recordsmcp.spi;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Runs a source's own SQL over a user's file, in the engine's process and within its memory. No
 * caller's text may be part of it.
 */
public interface FileQueries {
  /** An error in mid-file may look like the end of the rows, so their reader must count them. */
  interface Cursor extends Closeable {
    /** Null after the last row. An IOException has DuckDB's words as its message. */
    @Nullable Row next() throws IOException;
  }

  /** Nothing is read until the first row is asked for. */
  Cursor open(String sql);
}
