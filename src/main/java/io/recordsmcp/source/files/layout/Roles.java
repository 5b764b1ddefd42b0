package io.recordsmcp.source.files.layout;

import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The rows below a header that are not records, or may not be, and how to say so. */
final class Roles {
  private static final int NAMED = 4;

  private final BitSet leftOut = new BitSet();
  private final Map<Role, Mentions> clear = new EnumMap<>(Role.class);
  private final Map<Role, Mentions> doubtful = new EnumMap<>(Role.class);

  private static final class Mentions {
    private final NavigableMap<Long, String> first = new TreeMap<>();
    private long count;

    void add(TypedLine line) {
      count++;
      first.put(line.row(), line.named());
      if (first.size() > NAMED) {
        first.pollLastEntry();
      }
    }

    @Override
    public String toString() {
      String more = count > NAMED ? " and " + Texts.number(count - NAMED) + " more" : "";
      return (count == 1 ? "Row " : "Rows ") + String.join(", ", first.values()) + more;
    }
  }

  void leaveOut(TypedLine line, Role role) {
    leftOut.set(Math.toIntExact(line.row()));
    clear.computeIfAbsent(role, first -> new Mentions()).add(line);
  }

  void doubt(TypedLine line, Role role) {
    doubtful.computeIfAbsent(role, first -> new Mentions()).add(line);
  }

  boolean isLeftOut(TypedLine line) {
    return leftOut.get((int) line.row());
  }

  BitSet leftOut() {
    return leftOut;
  }

  List<String> notes() {
    List<String> notes = new ArrayList<>();
    clear.forEach(
        (role, rows) ->
            notes.add(
                rows.count == 1
                    ? "%s is %s, and is left out.".formatted(rows, role.singular)
                    : "%s are %s, and are left out.".formatted(rows, role.plural)));
    return notes;
  }

  List<String> doubts() {
    List<String> doubts = new ArrayList<>();
    doubtful.forEach(
        (role, rows) ->
            doubts.add(
                (rows.count == 1
                        ? "%s may be %s, but counts as a record.".formatted(rows, role.singular)
                        : "%s may be %s, but count as records.".formatted(rows, role.plural))
                    + " Set skip_rows or keep_rows to %s for this file."
                        .formatted(rows.first.keySet())));
    return doubts;
  }
}
