package io.recordsmcp.source.files.format;

import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** What may stand under a table. Totals would double every sum, and remarks count as records. */
final class Footer {
  static final int MOST_LINES = 6;

  private static final Pattern TOTAL =
      Pattern.compile("(?i)((grand )?totals?|sum|summe|gesamt|合\\h*计|总\\h*计|汇总|合計|總計)\\h*[:：]?");
  private static final Pattern REMARK =
      Pattern.compile("(?is)[#*]+ .*|[\\p{L} ]{1,30}(: |：|:$).*|(exported|generated|printed) .*");

  private static final Set<String> SUBTOTALS =
      Set.of("小计", "小計", "Subtotal", "SUBTOTAL", "Sub-total", "Zwischensumme");

  private Footer() {}

  static boolean isSubtotal(Line line) {
    return (SUBTOTALS.contains(line.cell(0).text()) || SUBTOTALS.contains(line.cell(1).text()))
        && line.filled().stream().anyMatch(Cell::isNumber);
  }

  static boolean isTotal(Line line) {
    List<Cell> filled = line.filled();
    return TOTAL.matcher(filled.get(0).trimmed()).matches()
        && filled.stream().anyMatch(Cell::isNumber);
  }

  /** Remarks count as such only below a blank line or the totals. The size if there are none. */
  static int startOfRemarks(List<Line> tail, int width) {
    int start = tail.size();
    for (int index = tail.size() - 1; index > 0 && isRemark(tail.get(index), width); index--) {
      Line above = tail.get(index - 1);
      if (above.number() + 1 < tail.get(index).number() || isTotal(above)) {
        start = index;
      }
    }
    return start;
  }

  static String named(Line line) {
    String words = Texts.oneLine(line.filled().get(0).text(), 60);
    return "Row %d (%s)".formatted(line.number(), SqlText.literal(words));
  }

  private static boolean isRemark(Line line, int width) {
    List<Cell> filled = line.filled();
    return filled.size() * 2 <= width
        && !isTotal(line)
        && filled.stream().allMatch(cell -> REMARK.matcher(cell.trimmed()).matches());
  }
}
