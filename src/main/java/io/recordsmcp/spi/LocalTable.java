package io.recordsmcp.spi;

import io.recordsmcp.call.Call;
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
 * @param bulk present if DuckDB can read the table from its file. Finding that out may take a
 *     reading of the file
 */
public record LocalTable(
    String identity,
    String version,
    long rows,
    boolean numbered,
    Function<List<Field>, List<String>> doubts,
    Function<Call, Optional<Bulk>> bulk) {
  /**
   * The source's own SQL over its file, as for {@link FileQueries}. Unless it fails or gives
   * another number of rows, it gives just what a scan does.
   *
   * @param select every field, and then the row's number
   * @param bytes about what the rows take unpacked
   * @param checkUnchanged throws unless the file is still this version
   */
  public record Bulk(String select, long bytes, Runnable checkUnchanged) {}
}
