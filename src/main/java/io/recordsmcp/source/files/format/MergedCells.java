package io.recordsmcp.source.files.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Comparator.comparingInt;

import io.recordsmcp.call.Call;
import io.recordsmcp.source.files.cell.Cell;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.CellAddress;
import org.jspecify.annotations.Nullable;

/**
 * Repeats a label that is merged over several rows in each of them, so that a filter on it finds
 * them all. A number stays in its first row: repeated, it would count several times in a sum.
 */
final class MergedCells implements Line.Reader {
  private static final int BLOCK = 65_536;
  private static final int BYTES_A_RANGE = 40;
  private static final Pattern MERGE =
      Pattern.compile("mergeCell ref=.([A-Z]{1,3})(\\d{1,7}):[A-Z]{1,3}(\\d{1,7})\\D");
  private static final int LONGEST_MERGE = 50;

  /** Rows count from 1, columns from 0. */
  record Range(int column, int firstRow, int lastRow) {}

  private record Label(Cell cell, int lastRow) {}

  private final Line.Reader lines;
  private final List<Range> ranges;
  private final Map<Integer, Label> labels = new HashMap<>();
  private int reached;

  MergedCells(Line.Reader lines, List<Range> ranges) {
    this.lines = lines;
    this.ranges = ranges;
  }

  /** The ranges of more than one row, from the top. The xlsx reader does not give them. */
  static List<Range> find(InputStream sheet, Call call) throws IOException {
    List<Range> ranges = new ArrayList<>();
    String rest = "";
    for (byte[] block = sheet.readNBytes(BLOCK);
        block.length > 0;
        block = sheet.readNBytes(BLOCK)) {
      call.checkActive();
      String xml = rest + new String(block, ISO_8859_1);
      int end = 0;
      Matcher merge = MERGE.matcher(xml);
      while (merge.find()) {
        end = merge.end();
        int firstRow = Integer.parseInt(merge.group(2));
        int lastRow = Integer.parseInt(merge.group(3));
        if (lastRow > firstRow) {
          ranges.add(
              new Range(new CellAddress(merge.group(1) + "1").getColumn(), firstRow, lastRow));
        }
      }
      FileLimit.HELD_BYTES.check((long) ranges.size() * BYTES_A_RANGE);
      rest = xml.substring(Math.max(end, xml.length() - LONGEST_MERGE));
    }
    return ranges.stream().sorted(comparingInt(Range::firstRow)).toList();
  }

  @Override
  public @Nullable Line next() throws IOException {
    Line line = lines.next();
    if (line == null) {
      return null;
    }
    labels.values().removeIf(label -> label.lastRow() < line.number());
    Line filled = labels.isEmpty() || line.span() == 0 ? line : withLabels(line);
    for (; reached < ranges.size() && ranges.get(reached).firstRow() <= line.number(); reached++) {
      Range range = ranges.get(reached);
      Cell cell = line.cell(range.column());
      if (range.firstRow() == line.number() && !cell.isBlank() && !cell.isNumber()) {
        labels.put(range.column(), new Label(cell, range.lastRow()));
      }
    }
    return filled;
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }

  private Line withLabels(Line line) {
    List<Cell> cells = new ArrayList<>(line.cells());
    labels.forEach(
        (column, label) -> {
          while (cells.size() <= column) {
            cells.add(Cell.EMPTY);
          }
          cells.set(column, label.cell());
        });
    return new Line(line.number(), cells);
  }
}
