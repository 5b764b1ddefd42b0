package io.recordsmcp.engine.copy;

import io.recordsmcp.engine.duckdb.Command;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.engine.stored.StoredTable;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Row;
import io.recordsmcp.text.SqlText;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * A copy with changes that are not written yet, in a workspace. {@code kept} has the keys of the
 * copy's records that still stand, and {@code changed} the records that were read since.
 */
final class ChangeSet {
  private final Workspace workspace;
  private final List<Field> fields;
  private final String original;
  private final String keys;

  /**
   * @param key the field whose ranges will be asked about
   */
  ChangeSet(Workspace workspace, StoredTable copy, List<Field> fields, Field key) {
    String columns =
        key.name().equals(ObjectSchema.ID) ? ObjectSchema.ID : "_id, " + SqlText.quoted(key.name());
    this.workspace = workspace;
    this.fields = fields;
    this.original = "(SELECT %s FROM %s)".formatted(StoredTable.columns(fields), copy.sql());
    this.keys = "(FROM kept UNION ALL SELECT %s FROM changed)".formatted(columns);
    workspace.execute(
        """
        CREATE TEMP TABLE kept AS SELECT %s FROM %2$s;
        CREATE TEMP TABLE changed AS FROM %2$s LIMIT 0;
        CREATE TEMP TABLE arrived AS FROM changed
        """
            .formatted(columns, original));
  }

  /** The latest value of a time in the copy as it was. */
  Optional<Instant> latest(String field) {
    return Optional.ofNullable(
        (Instant)
            workspace
                .select("SELECT max(%s) FROM %s".formatted(SqlText.quoted(field), original))
                .rows()
                .get(0)
                .get(0));
  }

  /** Adds these records, or replaces those that have their ids. */
  void put(List<Row> rows) {
    workspace.run(new Command.Append("arrived", fields.stream().map(Field::type).toList(), rows));
    workspace.execute(
        """
        DELETE FROM kept WHERE _id IN (SELECT _id FROM arrived);
        DELETE FROM changed WHERE _id IN (SELECT _id FROM arrived);
        INSERT INTO changed SELECT DISTINCT ON (_id) * FROM arrived;
        DELETE FROM arrived
        """);
  }

  void remove(KeyRange range) {
    workspace.execute(
        "DELETE FROM kept WHERE %1$s; DELETE FROM changed WHERE %1$s".formatted(range.sql()));
  }

  long count() {
    return (Long) workspace.select("SELECT count(*) FROM " + keys).only();
  }

  long count(KeyRange range) {
    return (Long)
        workspace.select("SELECT count(*) FROM %s WHERE %s".formatted(keys, range.sql())).only();
  }

  /** A key that cuts the range's records about in half, unless they all have the same. */
  OptionalLong middle(KeyRange range) {
    return number(
        "SELECT quantile_disc(k, 0.5) FROM (%1$s) WHERE k > (SELECT min(k) FROM (%1$s))"
            .formatted(
                "SELECT %s AS k FROM %s WHERE %s"
                    .formatted(KeyRange.keySql(range.field()), keys, range.sql())));
  }

  OptionalLong highest(Field key) {
    return number("SELECT max(%s) FROM %s".formatted(KeyRange.keySql(key), keys));
  }

  /** A record that was read again need not have changed. */
  boolean differsFrom(long originalRecords) {
    return count() != originalRecords
        || ((Long) workspace.select("SELECT count(*) FROM changed").only() > 0
            && !workspace
                .select(
                    "SELECT 1 FROM (FROM changed EXCEPT FROM %s SEMI JOIN changed USING (_id)) LIMIT 1"
                        .formatted(original))
                .rows()
                .isEmpty());
  }

  /** A statement for all records as they are now. The mark join lets them stream. */
  String select() {
    return "FROM %1$s WHERE _id NOT IN (SELECT _id FROM %1$s ANTI JOIN kept USING (_id) WHERE _id IS NOT NULL) UNION ALL FROM changed"
        .formatted(original);
  }

  private OptionalLong number(String sql) {
    return workspace.select(sql).rows().get(0).get(0) instanceof Long number
        ? OptionalLong.of(number)
        : OptionalLong.empty();
  }
}
