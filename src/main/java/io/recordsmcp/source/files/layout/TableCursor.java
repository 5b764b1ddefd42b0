package io.recordsmcp.source.files.layout;

import io.recordsmcp.call.Call;
import java.io.IOException;
import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Steps through the tables that stand below each other in one strip of a grid. */
final class TableCursor {
  private static final int ROWS_BETWEEN_CHECKS = 256;

  private final Lookahead lines;
  private final LayoutSettings settings;
  private final List<CellRange> declared;
  private boolean begun;

  /** How many titles the next table is known to have, or -1. */
  private int titles = -1;

  /** The row at which the next table is known to begin. */
  private long nextStart = Long.MAX_VALUE;

  TableCursor(Lookahead lines, LayoutSettings settings, List<CellRange> declared) {
    this.lines = lines;
    this.settings = settings;
    this.declared = declared;
  }

  /** Null if no table is left. */
  @Nullable Header nextHeader() throws IOException {
    Header header =
        !begun && settings.headerRow().isPresent()
            ? configured(settings.headerRow().getAsInt())
            : detected();
    begun = true;
    if (header != null) {
      lines.skipThrough(header.lastRow());
    }
    return header;
  }

  /**
   * @param mayEnd whether another table may follow
   */
  void readBody(Header header, Body body, boolean mayEnd, Call call) throws IOException {
    long read = 0;
    for (TypedLine line = lines.peek(0);
        line != null && line.row() < nextStart;
        line = lines.peek(0)) {
      if (read++ % ROWS_BETWEEN_CHECKS == 0) {
        call.checkActive();
        call.progress().report(read, OptionalLong.empty());
      }
      NextTable next =
          settings.range().isPresent() ? null : nextTable(line, header, body.records());
      if (next != null && next.verdict() == Verdict.PROVED && mayEnd) {
        titles = next.titles();
        break;
      }
      if (next != null) {
        body.roles().doubt(next.names(), Role.HEADER);
      }
      if (!declared.isEmpty() && follows(line.row())) {
        body.detach();
      }
      lines.next();
      body.add(line, lines);
    }
    nextStart = Long.MAX_VALUE;
    body.finish();
  }

  private @Nullable NextTable nextTable(TypedLine line, Header header, Records records)
      throws IOException {
    NextTable next = NextTable.in(lines, header, records);
    if ((next == null || next.verdict() != Verdict.PROVED)
        && !declared.isEmpty()
        && records.count() > 0
        && beginsDeclared(line)
        && !header.isRepeatedBy(line)) {
      return new NextTable(line, 0, Verdict.PROVED);
    }
    return next == null || settings.keeps(next.names().row()) || settings.skips(next.names().row())
        ? null
        : next;
  }

  private @Nullable Header configured(int row) throws IOException {
    List<TypedLine> titles =
        lines.sample(Lookahead.MOST_LINES).stream().filter(title -> title.row() < row).toList();
    lines.skipThrough(row - 1L);
    TypedLine line = lines.peek(0);
    if (line == null) {
      return null;
    }
    return row == 0 ? Header.none(List.of(), 0, "") : HeaderFinder.at(line, titles, "");
  }

  private @Nullable Header detected() throws IOException {
    List<TypedLine> sample = lines.sample(HeaderFinder.SAMPLE_LINES);
    if (sample.isEmpty()) {
      return null;
    }
    int index = titles;
    titles = -1;
    if (index < 0) {
      index = settings.range().isPresent() ? 0 : firstHeader(sample);
    }
    return HeaderFinder.around(index, sample, settings);
  }

  private int firstHeader(List<TypedLine> sample) {
    int index = Titles.count(sample);
    OptionalInt above = Titles.tableAmong(sample, index);
    if (above.isPresent()) {
      nextStart =
          sample.stream()
              .skip(above.getAsInt() + 2L)
              .filter(line -> line.blankAbove() > 0)
              .findFirst()
              .orElseThrow()
              .row();
      return above.getAsInt();
    }
    // What the workbook declares settles it, unless a table of its own stands above.
    int known =
        IntStream.range(0, sample.size())
            .filter(at -> beginsDeclared(sample.get(at)))
            .findFirst()
            .orElse(index);
    boolean tableAbove =
        known > index + 1
            && sample.get(index).wordsAboveValues(sample.subList(index + 1, known)).length > 0;
    return known < index || tableAbove ? index : known;
  }

  private boolean beginsDeclared(TypedLine line) {
    return declared.stream()
        .anyMatch(
            range ->
                range.firstRow() == line.row()
                    && line.filled() > 1
                    && Titles.hasOnlyPeriods(line)
                    && line.filled() > line.valueCount()
                    && line.valueCount() != 1);
  }

  private boolean follows(long row) {
    return declared.stream().anyMatch(range -> range.lastRow() + 1 == row && range.height() > 1);
  }
}
