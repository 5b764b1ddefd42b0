package io.recordsmcp.doctor;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.spi.Source;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The first records of an object. Whatever narrows the same scan must still begin with those of
 * them that match.
 */
final class Sample {
  static final int SIZE = 50;

  private static final int MOST_FIELDS = 100;
  private static final int MOST_PAGES = 8;

  /** The first records of each start of a scan. */
  record Reading(
      List<Row> rows, Pushdown pushdown, OptionalLong total, boolean finished, boolean caveats) {
    List<Object> ids() {
      return rows.stream().flatMap(row -> Stream.ofNullable(row.get(0))).distinct().toList();
    }
  }

  private final Source source;
  private final ObjectSchema schema;
  private final Supplier<Call> calls;
  private final Reading first;

  Sample(Source source, ObjectSchema schema, Supplier<Call> calls) {
    this.source = source;
    this.schema = schema;
    this.calls = calls;
    this.first = read(source, request(schema, List.of(), List.of(), SIZE), calls.get());
  }

  static boolean canList(Source source, ObjectSchema schema) {
    try {
      return !source.plan(request(schema, List.of(), List.of(), SIZE)).starts().isEmpty();
    } catch (RecordsException needsConditions) {
      return false;
    }
  }

  String name() {
    return schema.name();
  }

  List<Field> fields() {
    return fields(schema);
  }

  Reading first() {
    return first;
  }

  List<Row> rows() {
    return first.rows().stream().limit(SIZE).toList();
  }

  boolean hasCaveats() {
    return first.caveats();
  }

  Pushdown plan(List<SortKey> order) {
    return source.plan(request(schema, List.of(), order, SIZE)).pushdown();
  }

  Reading read(List<Condition> conditions, List<SortKey> order, int pageSize) {
    return read(source, request(schema, conditions, order, pageSize), calls.get());
  }

  private static Reading read(Source source, ScanRequest request, Call call) {
    Scan scan = source.plan(request);
    List<Row> rows = new ArrayList<>();
    OptionalLong total = OptionalLong.empty();
    boolean finished = true;
    boolean caveats = false;
    for (String start : scan.starts()) {
      Deque<String> pending = new ArrayDeque<>(List.of(start));
      int enough = rows.size() + SIZE;
      for (int pages = 0;
          pages < MOST_PAGES && !pending.isEmpty() && rows.size() < enough;
          pages++) {
        Page page = scan.read(pending.remove(), call);
        total = pages == 0 && scan.starts().size() == 1 ? page.total() : total;
        caveats |= !page.caveats().isEmpty();
        rows.addAll(page.rows());
        pending.addAll(page.next());
      }
      finished &= pending.isEmpty();
    }
    return new Reading(rows, scan.pushdown(), total, finished, caveats);
  }

  private static ScanRequest request(
      ObjectSchema schema, List<Condition> conditions, List<SortKey> order, int pageSize) {
    return new ScanRequest(
        schema,
        fields(schema),
        conditions,
        order,
        Optional.empty(),
        OptionalInt.of(pageSize),
        false);
  }

  /**
   * Fields that no vendor filters or sorts on may cost requests of their own, and prove nothing
   * here.
   */
  private static List<Field> fields(ObjectSchema schema) {
    return schema.fields().stream()
        .filter(
            field ->
                field.name().equals(ObjectSchema.ID)
                    || field.has(Field.Trait.FILTER)
                    || field.has(Field.Trait.SORT))
        .limit(MOST_FIELDS)
        .toList();
  }
}
