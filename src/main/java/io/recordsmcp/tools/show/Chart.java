package io.recordsmcp.tools.show;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Spelling;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import tools.jackson.databind.node.ObjectNode;

/** Which columns are drawn, and how. One row is one mark: a chart never adds rows up. */
record Chart(Type type, ShownColumn x, List<ShownColumn> y, Optional<ShownColumn> series) {
  /** The page has this many colours. */
  private static final int MOST_SERIES = 20;

  private static final int MOST_READABLE_SERIES = 10;
  private static final int MOST_READABLE_BARS = 30;

  enum Type {
    TABLE,
    BAR,
    LINE,
    PIE,
    SCATTER
  }

  /** What the caller asked for. */
  record Request(Optional<Type> type, Optional<String> x, List<String> y, Optional<String> series) {
    boolean wantsTable() {
      return type.equals(Optional.of(Type.TABLE));
    }

    boolean wantsChart() {
      return !wantsTable()
          && (type.isPresent() || x.isPresent() || !y.isEmpty() || series.isPresent());
    }
  }

  /**
   * Fills in what the request leaves open. Empty if no chart was asked for, and none can be had.
   */
  static Optional<Chart> choose(Request request, List<ShownColumn> columns) {
    List<ShownColumn> free = new ArrayList<>(columns);
    Optional<ShownColumn> askedX = request.x().map(name -> find("x", name, columns));
    Optional<ShownColumn> askedSeries = request.series().map(name -> find("series", name, columns));
    List<ShownColumn> askedY = request.y().stream().map(name -> find("y", name, columns)).toList();
    askedX.ifPresent(free::remove);
    askedSeries.ifPresent(free::remove);
    free.removeAll(askedY);

    Optional<Type> type = request.type().filter(asked -> asked != Type.TABLE);
    Optional<ShownColumn> x = askedX.or(() -> chooseX(type, free));
    x.ifPresent(free::remove);
    List<ShownColumn> y =
        askedY.isEmpty()
            ? free.stream()
                .filter(ShownColumn::isMeasure)
                .limit(mostMeasures(type, askedSeries))
                .toList()
            : askedY;
    free.removeAll(y);
    Optional<Chart> chart =
        x.filter(any -> !y.isEmpty())
            .map(
                axis -> {
                  Type chosen = type.orElseGet(() -> chooseType(axis, free.isEmpty()));
                  return new Chart(
                      chosen, axis, y, askedSeries.or(() -> chooseSeries(chosen, axis, y, free)));
                });
    Optional<String> fault =
        chart
            .map(Chart::fault)
            .orElse(Optional.of("A chart needs a column for x, and another of numbers for y."));
    if (fault.isPresent() && request.wantsChart()) {
      throw new RecordsException(
          INVALID_REQUEST,
          fault.get() + " Change the statement or the arguments, or use chart=table.");
    }
    return chart.filter(any -> fault.isEmpty());
  }

  /** Whether it tells more than the table: it has every column, and few enough marks to read. */
  boolean beatsTable(List<ShownColumn> columns) {
    int rows = x.cells().size();
    long marks =
        IntStream.range(0, rows)
            .mapToObj(
                row ->
                    Arrays.asList(
                        x.cells().get(row), series.map(column -> column.cells().get(row))))
            .distinct()
            .count();
    return rows > 1
        && columns.size() == 1 + y.size() + series.stream().count()
        && y.size() <= 4
        && (type == Type.SCATTER || marks == rows)
        && (type != Type.BAR || x.distinct() <= MOST_READABLE_BARS);
  }

  /** "a line chart of cost by month and site". */
  String describe() {
    return "a %s chart of %s by %s%s"
        .formatted(
            Texts.fold(type.name()),
            Texts.list(y.stream().map(ShownColumn::name).toList(), 4),
            x.name(),
            series.map(column -> " and " + column.name()).orElse(""));
  }

  ObjectNode toJson() {
    ObjectNode json = Json.object().put("type", Texts.fold(type.name())).put("x", x.index());
    y.forEach(column -> json.withArrayProperty("y").add(column.index()));
    series.ifPresent(column -> json.put("series", column.index()));
    return json;
  }

  private Optional<String> fault() {
    Optional<ShownColumn> text = y.stream().filter(column -> !column.isNumeric()).findFirst();
    if (text.isPresent()) {
      return Optional.of(
          "y takes columns of numbers, and %s is not one."
              .formatted(SqlText.name(text.get().name())));
    }
    if (type == Type.SCATTER && !x.isNumeric() && x.kind() != ColumnKind.TIME) {
      return Optional.of("A scatter chart needs numbers or times for x.");
    }
    if (type == Type.PIE && (y.size() > 1 || series.isPresent())) {
      return Optional.of("A pie chart takes one y, and no series.");
    }
    if (type == Type.PIE && y.get(0).values().anyMatch(value -> value.startsWith("-"))) {
      return Optional.of("A pie chart cannot show negative numbers.");
    }
    long colours = y.size() * series.map(ShownColumn::distinct).orElse(1L);
    return Optional.of(
            "The chart would have %s series, and at most %d can be told apart."
                .formatted(Texts.number(colours), MOST_SERIES))
        .filter(any -> colours > MOST_SERIES);
  }

  private static Optional<ShownColumn> chooseX(Optional<Type> type, List<ShownColumn> free) {
    // Two measures beside a label that repeats are points in groups.
    boolean points =
        free.size() == 3
            && free.stream().filter(ShownColumn::isMeasure).count() == 2
            && free.stream()
                .anyMatch(
                    column ->
                        column.kind() == ColumnKind.TEXT
                            && !column.isPeriod()
                            && column.distinct() < column.cells().size());
    List<Predicate<ShownColumn>> bestFirst =
        type.map(Type.SCATTER::equals).orElse(points)
            ? List.of(
                column ->
                    column.isMeasure() && free.stream().filter(ShownColumn::isMeasure).count() > 1,
                column -> column.kind() == ColumnKind.TIME,
                ShownColumn::isNumeric)
            : List.of(
                column -> column.isPeriod() && column.distinct() > 1,
                column -> column.kind() == ColumnKind.TEXT,
                column -> !column.isMeasure(),
                column -> true);
    return bestFirst.stream().flatMap(wanted -> free.stream().filter(wanted)).findFirst();
  }

  private static int mostMeasures(Optional<Type> type, Optional<ShownColumn> series) {
    boolean one =
        series.isPresent() || type.filter(Set.of(Type.PIE, Type.SCATTER)::contains).isPresent();
    return one ? 1 : MOST_READABLE_SERIES;
  }

  /** A few numbers that each come once are groups, as in a count for each rating. */
  private static Type chooseType(ShownColumn x, boolean nothingElse) {
    if (x.isPeriod()) {
      return Type.LINE;
    }
    boolean groups =
        nothingElse && x.distinct() == x.cells().size() && x.distinct() <= MOST_READABLE_SERIES;
    return x.isMeasure() && !groups ? Type.SCATTER : Type.BAR;
  }

  private static Optional<ShownColumn> chooseSeries(
      Type type, ShownColumn x, List<ShownColumn> y, List<ShownColumn> free) {
    boolean repeats = type == Type.SCATTER || x.distinct() < x.cells().size();
    return free.stream()
        .filter(column -> type != Type.PIE && repeats && !column.isMeasure())
        .filter(
            column ->
                column.distinct() < column.cells().size()
                    && column.distinct() * y.size() <= MOST_READABLE_SERIES)
        .findFirst();
  }

  private static ShownColumn find(String argument, String name, List<ShownColumn> columns) {
    List<String> names = columns.stream().map(ShownColumn::name).toList();
    return columns.stream()
        .filter(
            column ->
                column.name().equalsIgnoreCase(name)
                    || SqlText.quoted(column.name()).equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(
            () ->
                new RecordsException(
                    INVALID_REQUEST,
                    "The result has no column \"%s\" for %s.%s Its columns: %s."
                        .formatted(
                            Texts.oneLine(name, 100),
                            argument,
                            Spelling.didYouMean(name, names),
                            Texts.list(names, 30))));
  }
}
