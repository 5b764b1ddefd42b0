package io.recordsmcp.spi;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * What the engine wants of one object.
 *
 * @param fields the values of each row, in this order; {@code _id} first. They include every field
 *     that the conditions, order and keywords name
 * @param conditions all must hold
 * @param order empty when any order will do, as long as the same data gives the same order
 * @param pageSize given when no more rows than this are likely to be read. It is a hint, never an
 *     end: a page must still say what follows it
 * @param whole every page will be read, so reading slices side by side pays
 */
public record ScanRequest(
    ObjectSchema object,
    List<Field> fields,
    List<Condition> conditions,
    List<SortKey> order,
    Optional<Keywords> keywords,
    OptionalInt pageSize,
    boolean whole) {
  public ScanRequest {
    fields = List.copyOf(fields);
    conditions = List.copyOf(conditions);
    order = List.copyOf(order);
  }

  public ScanRequest withPageSize(int rows) {
    return new ScanRequest(
        object, fields, conditions, order, keywords, OptionalInt.of(rows), whole);
  }

  /** The page size to ask of a vendor whose largest is this. */
  public int pageSizeUpTo(int largest) {
    return Math.min(largest, pageSize.orElse(largest));
  }
}
