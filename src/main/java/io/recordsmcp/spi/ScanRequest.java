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

  /** For these fields of every record. */
  public static ScanRequest ofAll(ObjectSchema object, List<Field> fields) {
    return new ScanRequest(
        object, fields, List.of(), List.of(), Optional.empty(), OptionalInt.empty(), true);
  }

  public ScanRequest withPageSize(int rows) {
    return new ScanRequest(
        object, fields, conditions, order, keywords, OptionalInt.of(rows), whole);
  }

  public ScanRequest withFields(List<Field> other) {
    return new ScanRequest(object, other, conditions, order, keywords, pageSize, whole);
  }

  public ScanRequest withConditions(List<Condition> other) {
    return new ScanRequest(object, fields, other, order, keywords, pageSize, whole);
  }

  public ScanRequest withOrder(List<SortKey> other) {
    return new ScanRequest(object, fields, conditions, other, keywords, pageSize, whole);
  }

  public ScanRequest withKeywords(Optional<Keywords> other) {
    return new ScanRequest(object, fields, conditions, order, other, pageSize, whole);
  }

  /** The request for a count of the same records. */
  public ScanRequest counting() {
    return new ScanRequest(object, fields, conditions, order, keywords, OptionalInt.of(1), true);
  }

  /** Whether only the total at each start is wanted, with a record to check it by. */
  public boolean onlyCounts() {
    return whole && pageSize.isPresent();
  }

  /** The page size to ask of a vendor whose largest is this. */
  public int pageSizeUpTo(int largest) {
    return Math.min(largest, pageSize.orElse(largest));
  }
}
