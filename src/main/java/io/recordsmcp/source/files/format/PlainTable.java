package io.recordsmcp.source.files.format;

import io.recordsmcp.call.Call;
import java.io.IOException;
import java.util.OptionalLong;

/**
 * What a large file is if all its rows are like those at its top.
 *
 * @param top its reading in bulk fails at any row or cell that could make the whole differ from
 *     this
 * @param holdsNoTotal an aggregate over those rows, whose columns are v0, v1 and so on. It must be
 *     true
 * @param counter must give the number of those rows
 */
public record PlainTable(ParsedTable top, String holdsNoTotal, Counter counter) {
  @FunctionalInterface
  public interface Counter {
    /**
     * Goes through the whole file. Empty if DuckDB might cut it into other cells than a scan does.
     */
    OptionalLong records(Call call) throws IOException;
  }
}
