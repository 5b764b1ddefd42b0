package io.recordsmcp.engine.stored;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;
import static java.util.stream.Collectors.joining;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.engine.duckdb.ResultTable;
import io.recordsmcp.engine.duckdb.Workspace;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.store.DataFile;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * The rows of a converted file that may hold a search's keywords. DuckDB passes over the others,
 * and {@link KeywordMatcher} still decides what is a hit. A position is a row's number.
 */
public record CandidateScan(StoredTable table, ScanRequest request, Workspace workspace)
    implements Scan {
  private static final int PAGE_ROWS = 4_096;

  /** What a list, a struct or JSON shows as it is, with no escape. */
  private static final Pattern UNESCAPED = Pattern.compile("[^\"'\\\\\\p{Cntrl}]+");

  /** Java and DuckDB spell some numbers and dates differently. */
  private static final Pattern PART_OF_A_NUMBER = Pattern.compile("[-+.\\deE]+");

  @Override
  public Pushdown pushdown() {
    return Pushdown.NOTHING;
  }

  @Override
  public Page read(String position, Call call) {
    String after = position.equals(START) ? "0" : afterRow(position);
    Keywords keywords = request.keywords().orElseThrow();
    String mayHit =
        keywords.terms().stream()
            .map(this::mayHold)
            .collect(joining(keywords.match() == Keywords.Match.ALL ? " AND " : " OR "));
    String sql =
        "SELECT %1$s, %2$s FROM %3$s WHERE %2$s > %4$s AND (%5$s) LIMIT %6$d"
            .formatted(
                StoredTable.columns(request.fields()),
                StagedRows.NUMBER,
                table.sql(),
                after,
                mayHit,
                PAGE_ROWS);
    ResultTable found = workspace.select(sql);
    int width = request.fields().size();
    List<Row> rows =
        found.rows().stream().map(row -> new Row(row.values().subList(0, width))).toList();
    boolean ended = found.whole() && rows.size() < PAGE_ROWS;
    return new Page(
        rows,
        OptionalLong.empty(),
        ended ? List.of() : List.of(version() + found.rows().get(rows.size() - 1).get(width)),
        List.of());
  }

  private String afterRow(String position) {
    if (!position.matches(version() + "\\d{1,18}")) {
      throw new RecordsException(
          DATA_CHANGED,
          request.object().name() + " has changed since the last page. Ask again from the start.");
    }
    return position.substring(version().length());
  }

  /** The same rows give the same files, whichever process converts them. */
  private String version() {
    return Long.toHexString(table.files().stream().mapToLong(DataFile::crc32c).sum()) + ":";
  }

  private String mayHold(String term) {
    String plain =
        UNESCAPED
            .matcher(term)
            .results()
            .map(MatchResult::group)
            .max(Comparator.comparingInt(String::length))
            .orElse("");
    return request.fields().stream()
        .map(field -> mayHold(field, term, plain))
        .collect(joining(" OR ", "(", ")"));
  }

  private static String mayHold(Field field, String term, String plain) {
    String column = SqlText.quoted(field.name());
    String type = field.type().sql();
    boolean numeric = PART_OF_A_NUMBER.matcher(term).matches();
    if (numeric && (type.contains("DOUBLE") || type.contains("JSON"))) {
      return column + " IS NOT NULL";
    }
    boolean neverHolds =
        field.type() == Scalar.TIMESTAMPTZ
            || field.type() == Scalar.BOOLEAN
            || (!numeric
                && (field.type() == Scalar.BIGINT
                    || field.type() == Scalar.DATE
                    || field.type() instanceof DataType.Decimal));
    if (neverHolds) {
      return "false";
    }
    return (Texts.hasLetterCase(plain)
            ? "contains(lower(upper(%s::VARCHAR)), lower(upper(%s)))"
            : "contains(%s::VARCHAR, %s)")
        .formatted(column, SqlText.literal(plain));
  }
}
