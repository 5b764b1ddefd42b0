package io.recordsmcp.source.files.layout;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The role of each row of a table, the rows whose role is in doubt, and how to say so. */
public final class Roles {
  /** In a doubt, it stands for the name of the object that holds the whole sheet. */
  public static final String CELLS = "{cells}";

  private static final int QUOTED = 4;
  private static final int NUMBERED = 12;

  private final BitSet records = new BitSet();
  private final Map<Role, Rows> leftOut = new EnumMap<>(Role.class);
  private final Map<Role, Rows> doubtful = new EnumMap<>(Role.class);
  private final Map<Long, Role> top = new HashMap<>();
  private final List<String> omittedAtTop = new ArrayList<>();

  private static final class Rows {
    private final BitSet numbers = new BitSet();
    private final NavigableMap<Long, String> quoted = new TreeMap<>();

    Rows add(TypedLine line) {
      numbers.set(Math.toIntExact(line.row()));
      quoted.put(line.row(), line.named());
      if (quoted.size() > QUOTED) {
        quoted.pollLastEntry();
      }
      return this;
    }

    int count() {
      return numbers.cardinality();
    }

    /** "Rows 5 ('Total'), 9 ('Total')". */
    String withTexts() {
      return (count() == 1 ? "Row " : "Rows ") + String.join(", ", quoted.values()) + more(QUOTED);
    }

    /** "rows 5, 9 and 14 are". */
    String asSubject() {
      String listed = listed() + more(NUMBERED);
      if (count() == 1) {
        return "row " + listed + " is";
      }
      return "rows " + listed.replaceFirst(", (\\d+)$", " and $1") + " are";
    }

    String listed() {
      return numbers.stream().limit(NUMBERED).mapToObj(String::valueOf).collect(joining(", "));
    }

    private String more(int shown) {
      return count() > shown ? " and " + Texts.number(count() - shown) + " more" : "";
    }
  }

  Roles(Header header) {
    header.titles().forEach(line -> top.put(line.row(), Role.REMARK));
    header.lines().forEach(line -> top.put(line.row(), Role.HEADER));
    // A title of one cell is no record. These rows might be, had the header been misjudged.
    omitAtTop(
        header.titles().stream().filter(line -> line.filled() > 1), "left out above the header");
    omitAtTop(header.lines().stream().skip(1), "read as part of the header");
  }

  /** For a row that is not blank. */
  public Role of(long row) {
    if (isRecord(row)) {
      return Role.RECORD;
    }
    return leftOut.entrySet().stream()
        .filter(role -> role.getValue().numbers.get((int) row))
        .map(Map.Entry::getKey)
        .findFirst()
        .orElse(top.getOrDefault(row, Role.OTHER));
  }

  /** From the first record to the last, if no other row stands among them. */
  public Optional<CellRange> unbrokenRecords() {
    int first = records.nextSetBit(0);
    return first > 0 && records.nextClearBit(first) == records.length()
        ? Optional.of(new CellRange(first, 0, records.length() - 1L, 0))
        : Optional.empty();
  }

  /** These cells, and the titles above them. */
  public CellRange withTitles(CellRange table) {
    long first = top.keySet().stream().reduce(table.firstRow(), Math::min);
    return new CellRange(first, table.firstColumn(), table.lastRow(), table.lastColumn());
  }

  /** Clauses that name every row that is left out. */
  public List<String> omissions() {
    List<String> clauses = new ArrayList<>(omittedAtTop);
    leftOut.forEach(
        (role, rows) -> clauses.add(rows.asSubject() + " left out as " + role.noun(rows.count())));
    return clauses;
  }

  boolean isRecord(long row) {
    return records.get((int) row);
  }

  void keep(TypedLine line) {
    records.set(Math.toIntExact(line.row()));
  }

  void leaveOut(TypedLine line, Role role) {
    leftOut.computeIfAbsent(role, first -> new Rows()).add(line);
  }

  void doubt(TypedLine line, Role role) {
    if (doubtful.values().stream().noneMatch(rows -> rows.numbers.get((int) line.row()))) {
      doubtful.computeIfAbsent(role, first -> new Rows()).add(line);
    }
  }

  List<String> notes() {
    List<String> notes = new ArrayList<>();
    leftOut.forEach(
        (role, rows) ->
            notes.add(
                "%1$s %2$s %3$s, and %2$s left out."
                    .formatted(
                        rows.withTexts(),
                        rows.count() == 1 ? "is" : "are",
                        role.noun(rows.count()))));
    return notes;
  }

  List<String> doubts() {
    List<String> doubts = new ArrayList<>();
    doubtful.forEach(
        (role, rows) ->
            doubts.add(
                "%s may be %s, but %s. %s"
                    .formatted(
                        rows.withTexts(),
                        role.noun(rows.count()),
                        rows.count() == 1 ? "counts as a record" : "count as records",
                        advice(rows.listed()))));
    return doubts;
  }

  static String advice(String rows) {
    return "Check in %s; WHERE _row NOT IN (%s) leaves out what is no record. Or add [%2$s] to skip_rows or keep_rows for this file."
        .formatted(CELLS, rows);
  }

  private void omitAtTop(Stream<TypedLine> lines, String how) {
    Rows rows = new Rows();
    lines.forEach(rows::add);
    if (rows.count() > 0) {
      omittedAtTop.add(rows.asSubject() + " " + how);
    }
  }
}
