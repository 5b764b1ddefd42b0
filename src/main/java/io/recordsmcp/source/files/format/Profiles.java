package io.recordsmcp.source.files.format;

import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.source.files.cell.ColumnProfile;
import io.recordsmcp.source.files.layout.ColumnName;
import io.recordsmcp.source.files.layout.Line;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/** What the records of a table show of each of its columns. */
final class Profiles implements Consumer<Line> {
  private final int named;
  private final boolean doubtsText;
  private final List<ColumnProfile> columns = new ArrayList<>();
  private final BitSet beyondAscii = new BitSet();
  private long firstOverlong;

  Profiles(List<ColumnName> names, boolean doubtsText) {
    this.doubtsText = doubtsText;
    named = names.size();
    names.forEach(name -> columns.add(new ColumnProfile(name.name())));
  }

  @Override
  public void accept(Line line) {
    int span = line.span();
    if (named > 0 && span > named && (firstOverlong == 0 || line.number() < firstOverlong)) {
      firstOverlong = line.number();
    }
    while (columns.size() < span) {
      columns.add(new ColumnProfile(""));
    }
    for (int index = 0; index < span; index++) {
      Cell cell = line.cell(index);
      columns.get(index).see(cell, line.number());
      if (doubtsText && !beyondAscii.get(index) && !isAscii(cell.text())) {
        beyondAscii.set(index);
      }
    }
  }

  List<ColumnProfile> columns() {
    return columns;
  }

  /** The number of the first record that has more cells than the header, or 0. */
  long firstOverlong() {
    return firstOverlong;
  }

  boolean goesBeyondAscii(int column, String name) {
    return beyondAscii.get(column) || !isAscii(name);
  }

  private static boolean isAscii(String text) {
    for (int index = 0; index < text.length(); index++) {
      if (text.charAt(index) > 0x7f) {
        return false;
      }
    }
    return true;
  }
}
