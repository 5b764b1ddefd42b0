package io.recordsmcp.spi;

import java.util.List;
import java.util.function.Function;

/**
 * What the engine must know to convert a table of a local source once, and read the conversion from
 * then on.
 *
 * @param identity the same for every version of the table, and for no other table on this machine
 * @param version differs whenever a scan could give other rows
 * @param numbered whether {@code _id} is the row's number
 * @param doubts the caveats that a scan of these fields gives on every page
 */
public record LocalTable(
    String identity,
    String version,
    long rows,
    boolean numbered,
    Function<List<Field>, List<String>> doubts) {}
