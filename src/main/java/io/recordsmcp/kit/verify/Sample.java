package io.recordsmcp.kit.verify;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.kit.filter.RowMatcher;
import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Predicate;

/**
 * The first records of a scan.
 *
 * @param total of all starts, if the vendor gave each
 * @param finished whether these are all its records
 * @param doubtful whether a page had caveats, so that some values may be wrong
 */
record Sample(
    List<Field> fields, List<Row> rows, OptionalLong total, boolean finished, boolean doubtful) {
  static final int SIZE = 100;

  private static final int MOST_PAGES = 20;

  /** Reads each start until its records so far are enough. */
  static Sample read(Scan scan, List<Field> fields, Predicate<List<Row>> enough, Call call) {
    List<Row> all = new ArrayList<>();
    OptionalLong total = OptionalLong.of(0);
    boolean finished = true;
    boolean doubtful = false;
    for (String start : scan.starts()) {
      Map<Optional<Object>, Row> rows = new LinkedHashMap<>();
      List<String> pending = new ArrayList<>(List.of(start));
      for (int pages = 0;
          !pending.isEmpty()
              && pages < MOST_PAGES
              && (pages == 0 || !enough.test(List.copyOf(rows.values())));
          pages++) {
        Page page = scan.read(pending.remove(0), call);
        total = pages == 0 ? Page.sum(total, page.total()) : total;
        doubtful |= !page.caveats().isEmpty();
        page.rows().forEach(row -> rows.putIfAbsent(id(row), row));
        pending.addAll(0, page.next());
      }
      all.addAll(rows.values());
      finished &= pending.isEmpty();
    }
    return new Sample(fields, all, total, finished, doubtful);
  }

  /** Reads each start as far as the first page that has any records. */
  static Sample read(Scan scan, List<Field> fields, Call call) {
    return read(scan, fields, rows -> !rows.isEmpty(), call);
  }

  static boolean includes(List<Row> rows, List<Row> wanted) {
    return rows.stream()
        .map(Sample::id)
        .collect(toSet())
        .containsAll(wanted.stream().map(Sample::id).toList());
  }

  boolean includes(List<Row> wanted) {
    return includes(rows, wanted);
  }

  /** For a source whose one page can hold everything. */
  Sample shortened() {
    return rows.size() <= 2 * SIZE
        ? this
        : new Sample(fields, List.copyOf(rows.subList(0, SIZE)), total, false, doubtful);
  }

  RowMatcher matcher() {
    return new RowMatcher(fields);
  }

  List<Row> meeting(Condition condition) {
    RowMatcher matcher = matcher();
    return rows.stream().filter(row -> matcher.meets(condition, row)).toList();
  }

  List<Row> failing(Condition condition) {
    RowMatcher matcher = matcher();
    return rows.stream().filter(row -> !matcher.meets(condition, row)).toList();
  }

  private static Optional<Object> id(Row row) {
    return Optional.ofNullable(row.get(0));
  }
}
