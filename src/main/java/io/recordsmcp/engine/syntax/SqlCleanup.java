package io.recordsmcp.engine.syntax;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Mends the ways in which models write SQL that DuckDB does not read, and refuses what is too
 * large.
 */
final class SqlCleanup {
  static final int MOST_CHARS = 100_000;
  static final int DEEPEST_NESTING = 100;

  private static final Pattern FENCE =
      Pattern.compile("(?is)```(?:(?:sql|duckdb|mysql|postgres(?:ql)?)(?=\\s))?(.*)```;?");

  private SqlCleanup() {}

  static String clean(String sql) {
    if (sql.length() > MOST_CHARS) {
      throw new RecordsException(
          LIMIT_EXCEEDED,
          "The statement is longer than %s characters. Shorten it."
              .formatted(Texts.number(MOST_CHARS)));
    }
    if (sql.indexOf('\0') >= 0) {
      throw new RecordsException(
          INVALID_REQUEST, "The statement holds a NUL character. Write it as chr(0).");
    }
    Matcher fence = FENCE.matcher(sql.strip());
    return requoteBackticks(fence.matches() ? fence.group(1) : sql).strip();
  }

  static RecordsException tooDeep() {
    return new RecordsException(
        LIMIT_EXCEEDED,
        "The statement is nested more than %d levels deep. Flatten it, with CTEs or IN lists."
            .formatted(DEEPEST_NESTING));
  }

  private static String requoteBackticks(String sql) {
    StringBuilder cleaned = new StringBuilder();
    int depth = 0;
    for (int start = 0, end; start < sql.length(); start = end) {
      end = endOfToken(sql, start);
      char first = sql.charAt(start);
      depth += first == '(' ? 1 : 0;
      depth -= first == ')' ? 1 : 0;
      if (depth > DEEPEST_NESTING) {
        throw tooDeep();
      }
      if (first == '`' && end - start > 2 && sql.charAt(end - 1) == '`') {
        cleaned.append(SqlText.quoted(sql.substring(start + 1, end - 1).replace("``", "`")));
      } else {
        cleaned.append(sql, start, end);
      }
    }
    return cleaned.toString();
  }

  /** A token here is a comment, something in quotes, or any other single character. */
  private static int endOfToken(String sql, int start) {
    if (sql.startsWith("--", start)) {
      return after(sql, "\n", start);
    }
    if (sql.startsWith("/*", start) || sql.startsWith("$$", start)) {
      return after(sql, sql.charAt(start) == '$' ? "$$" : "*/", start + 2);
    }
    String quote = sql.substring(start, start + 1);
    if (!"'\"`".contains(quote)) {
      return start + 1;
    }
    int end = after(sql, quote, start + 1);
    while (sql.startsWith(quote, end)) {
      end = after(sql, quote, end + 1);
    }
    return end;
  }

  private static int after(String sql, String closer, int from) {
    int index = sql.indexOf(closer, from);
    return index < 0 ? sql.length() : index + closer.length();
  }
}
