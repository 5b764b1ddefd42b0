package io.recordsmcp.engine.stored;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.store.DataFile;
import io.recordsmcp.store.TableFolder;
import io.recordsmcp.text.SqlText;
import java.util.List;

/**
 * Parquet files that together hold every record of an object.
 *
 * @param uniqueIds whether {@code _id} tells all its records apart, and gives their order
 * @param caveats those that the pages gave when all fields were read
 */
public record StoredTable(
    TableFolder folder, List<DataFile> files, boolean uniqueIds, List<String> caveats) {
  public boolean isIntact() {
    return files.stream().allMatch(folder::holds);
  }

  /** What stands in FROM for it. */
  public String sql() {
    return files.stream()
        .map(file -> SqlText.pathPattern(folder.path().resolve(file.name()).toString()))
        .collect(joining(", ", "read_parquet([", "], hive_partitioning = false)"));
  }

  /** Without those that are only about other fields. */
  public List<String> caveatsOn(ScanRequest request) {
    return caveats.stream()
        .filter(
            caveat ->
                names(caveat, request.object(), request.fields())
                    || !names(caveat, request.object(), request.object().fields()))
        .toList();
  }

  /** A select list of these fields. */
  public static String columns(List<Field> fields) {
    return fields.stream()
        .map(
            field ->
                "%1$s::%2$s AS %1$s".formatted(SqlText.quoted(field.name()), field.type().sql()))
        .collect(joining(", "));
  }

  private static boolean names(String caveat, ObjectSchema object, List<Field> fields) {
    return fields.stream()
        .anyMatch(
            field -> caveat.contains("values of " + object.name() + "." + field.name() + " "));
  }
}
