package io.recordsmcp.tools.schema;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.ResultPosition;
import io.recordsmcp.engine.read.ResumePoint;
import io.recordsmcp.render.Answer;
import io.recordsmcp.render.AnswerStatus;
import io.recordsmcp.spi.Row;
import io.recordsmcp.text.Digests;
import io.recordsmcp.tools.AnswerRows;
import io.recordsmcp.tools.Tool;
import io.recordsmcp.tools.cursor.Cursor;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A whole answer of get-schema, of which a cursor picks the page.
 *
 * @param rows text for each of the columns; a column that is empty throughout is left out
 * @param notes empty and repeated ones are left out
 */
record Listing(
    String noun,
    List<String> columns,
    List<List<String>> rows,
    List<String> caveats,
    List<String> notes,
    List<String> objects) {

  Tool.Reply reply(Cursor cursor, List<String> remarks) {
    ResultPosition from = cursor.position(Cursor.ONLY);
    int first = (int) Math.min(from.rowsGiven(), rows.size());
    if (from.digest().isPresent() && from.digest().getAsInt() != digest(first)) {
      throw new RecordsException(
          DATA_CHANGED,
          "The list has changed since the last page. Start again without the cursor.");
    }
    String key = noun.equals("field") ? "field" : "object";
    List<Integer> used =
        IntStream.range(0, columns.size())
            .filter(
                column ->
                    columns.get(column).equals(key)
                        || rows.stream().anyMatch(row -> !row.get(column).isEmpty()))
            .boxed()
            .toList();
    List<Answer.Column> shown =
        used.stream().map(column -> Answer.Column.of(columns.get(column), "VARCHAR")).toList();
    List<Answer.Entry> entries =
        rows.stream()
            .skip(first)
            .map(
                row ->
                    Answer.Entry.of(
                        AnswerRows.values(
                            shown, new Row(used.stream().<Object>map(row::get).toList()))))
            .toList();
    IntFunction<AnswerStatus> status =
        count ->
            new AnswerStatus(
                noun,
                first,
                OptionalLong.of(rows.size()),
                cursorAt(first + count, cursor),
                "",
                "",
                caveats,
                remarks);
    return new Tool.Reply(
        new Answer(
            shown,
            entries,
            false,
            notes.stream().filter(note -> !note.isEmpty()).distinct().toList(),
            status),
        objects);
  }

  private Optional<String> cursorAt(int row, Cursor cursor) {
    return row == rows.size()
        ? Optional.empty()
        : Optional.of(
            cursor
                .with(
                    Cursor.ONLY,
                    new ResultPosition(
                        row, OptionalInt.of(digest(row)), false, ResumePoint.FIRST, 0))
                .encode());
  }

  /** How much is said of an object depends on time and the cache, so only names count. */
  private int digest(int count) {
    int names = noun.equals("object") ? 1 : 2;
    return Digests.fingerprint(
        rows.stream().limit(count).map(row -> row.subList(0, names)).toList().toString());
  }
}
