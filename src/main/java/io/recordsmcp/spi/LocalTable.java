package io.recordsmcp.spi;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.call.Call;
import io.recordsmcp.store.DataFile;
import io.recordsmcp.text.SqlText;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * What the engine must know to convert a table of a local source once, and read the conversion from
 * then on.
 *
 * @param identity the same for every version of the table, and for no other table, name or build on
 *     this machine
 * @param version differs whenever a scan could give other rows
 * @param numbered whether {@code _id} is the row's number
 * @param doubts the caveats that a scan of these fields gives on every page
 * @param converted its conversion, if describing it has made one. That may have gone since
 * @param bulk present if DuckDB can read the table from its file. Finding that out may take a
 *     reading of the file
 */
public record LocalTable(
    String identity,
    String version,
    long rows,
    boolean numbered,
    Function<List<Field>, List<String>> doubts,
    List<DataFile> converted,
    Function<Call, Optional<Bulk>> bulk) {
  /** In a stored table, the column that holds a row's number, counted from 1. */
  public static final String NUMBER = "records_mcp_row";

  /** The lock of whoever writes a conversion. */
  public static final String LOCK = "convert";

  private static final long ROW_GROUP_BYTES = 24 << 20;
  private static final long MOST_ROWS_A_GROUP = 122_880;

  /**
   * The source's own SQL over its file, as for {@link FileQueries}. Unless it fails or gives
   * another number of rows, it gives just what a scan does.
   *
   * @param select every field, and then the row's number
   * @param bytes about what the rows take unpacked
   * @param checkUnchanged throws unless the file is still this version
   */
  public record Bulk(String select, long bytes, Runnable checkUnchanged) {
    /**
     * The statement that converts it. Its result is one row, which begins with the number of rows.
     *
     * @param rows how many take its bytes
     */
    public String copyTo(Path file, List<Field> fields, long rows) {
      return "COPY (FROM (%s) t(%s, %s)) TO %s (FORMAT parquet, COMPRESSION lz4, DICTIONARY_SIZE_LIMIT 4096, WRITE_BLOOM_FILTER false, ROW_GROUP_SIZE %s, USE_TMP_FILE false, RETURN_FILES)"
          .formatted(
              select,
              fields.stream().map(field -> SqlText.quoted(field.name())).collect(joining(", ")),
              NUMBER,
              SqlText.literal(file.toString()),
              Math.min(MOST_ROWS_A_GROUP, rowsAGroup(rows, bytes)));
    }
  }

  /** How many of these rows DuckDB may hold at once while it writes them. */
  public static long rowsAGroup(long rows, long bytes) {
    return Math.max(2_048, ROW_GROUP_BYTES * rows / Math.max(1, bytes));
  }
}
