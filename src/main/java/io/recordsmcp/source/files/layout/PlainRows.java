package io.recordsmcp.source.files.layout;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.text.SqlText;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * The first rows of a table that are all plainly records, and SQL conditions under which {@link
 * Body} would take each further row for one too. They ask more than it does, so a row that fails
 * them may still be a record.
 */
public final class PlainRows {
  private static final Pattern LABEL = Pattern.compile(Label.pattern(), Pattern.UNICODE_CASE);
  private static final Pattern NOTE =
      Pattern.compile(
          "(?i)[:：]|^(\\*|exported |generated |printed |page \\d|(row|record) count)|以下空白");

  /** Found in every placeholder, number and date. */
  private static final Pattern MAYBE_NO_WORD =
      Pattern.compile(
          "(?i)^(\\PL|.[/.]|(na|nan|null|none|tbd|unknown|无|未知)$|[^#_@]*\\pN[^#_@]*\\pN[^#_@]*\\pN)");

  private final Sums sums;

  /**
   * A column.
   *
   * @param cell SQL for its text, which is NULL where it is blank
   * @param options all the texts that it may have, if that is known
   */
  public record Column(String cell, boolean holdsValues, List<String> options) {
    private String mayBeLabel() {
      return passes(
          "CASE WHEN length(%s) <= %s THEN %s END".formatted(cell, Label.LONGEST, finds(LABEL)),
          LABEL.asPredicate());
    }

    private String mayBeNote() {
      return passes(finds(NOTE), NOTE.asPredicate());
    }

    private String mayBeNoWord() {
      return cell
          + " IS NULL OR "
          + passes(
              finds(MAYBE_NO_WORD),
              text -> Cell.written(text).isValue() || Cell.written(text).isPlaceholder());
    }

    private String finds(Pattern pattern) {
      return "regexp_matches(%s, %s)".formatted(cell, SqlText.literal(pattern.pattern()));
    }

    /** Known texts are tested here, once each. */
    private String passes(String test, Predicate<String> sameTest) {
      if (options.isEmpty()) {
        return "coalesce(" + test + ", false)";
      }
      return options.stream()
          .filter(sameTest)
          .map(option -> " OR " + cell + " IS NOT DISTINCT FROM " + SqlText.literal(option))
          .collect(joining("", "(false", ")"));
    }
  }

  PlainRows(Sums sums) {
    this.sums = sums;
  }

  /** That a row has a first cell and a value, and neither a label nor the form of a note. */
  public String isRecord(List<Column> columns) {
    Column first = columns.get(0);
    List<String> conditions = new ArrayList<>(List.of(first.cell() + " IS NOT NULL"));
    conditions.add(
        columns.stream()
            .skip(1)
            .filter(column -> first.holdsValues() || column.holdsValues())
            .map(column -> " OR " + column.cell() + " IS NOT NULL")
            .collect(joining("", "(false", ")")));
    if (!first.holdsValues()) {
      conditions.add("NOT " + first.mayBeNote());
    }
    // A label stands among a row's first two words.
    List<Column> texts = columns.stream().filter(column -> !column.holdsValues()).toList();
    texts.stream().limit(2).forEach(column -> conditions.add("NOT " + column.mayBeLabel()));
    if (texts.size() > 2) {
      conditions.add(
          "CASE WHEN %s THEN NOT (%s) ELSE true END"
              .formatted(
                  texts.stream().limit(2).map(Column::mayBeNoWord).collect(joining(" OR ")),
                  texts.stream().skip(2).map(Column::mayBeLabel).collect(joining(" OR "))));
    }
    return String.join(" AND ", conditions);
  }

  /**
   * An aggregate over all rows: that no further number comes near the sum of those above it, which
   * is at least that of the first rows and of every negative number.
   *
   * @param number SQL for the column's number
   */
  public String holdsNoSum(int column, String number) {
    return "coalesce(max(abs(%1$s::DOUBLE)) = 0 OR max(abs(%1$s::DOUBLE)) * 1.01 < %2$s + sum(least(%1$s::DOUBLE, 0)), true)"
        .formatted(number, sums.sum(column));
  }
}
