package io.recordsmcp.engine.syntax;

import java.util.Optional;
import java.util.regex.Pattern;

/** What to write in place of habits from MySQL, PostgreSQL, SQLite, SQL Server and Oracle. */
final class OtherDialects {
  private static final String A_TIME_AGO = "now() - INTERVAL 7 DAY";
  private static final Pattern ROW_LIMIT =
      Pattern.compile("(?i)\\bselect\\s+top\\b|\\blimit\\s+\\d+\\s*,");
  private static final Pattern DATE_WITH_MODIFIERS = Pattern.compile("(?i)\\bdate\\s*\\('now'");

  private OtherDialects() {}

  /** The name is in lower case. */
  static Optional<String> insteadOfFunction(String name) {
    return Optional.ofNullable(
        switch (name) {
          case "date_format", "to_char" -> "strftime(t, '%Y-%m-%d')";
          case "str_to_date", "to_date" -> "strptime(text, '%Y-%m-%d')";
          case "curdate" -> "current_date";
          case "getdate", "sysdate" -> "now()";
          case "dateadd", "adddate", "subdate", "add_months", "datetime" -> A_TIME_AGO;
          case "timestampdiff", "months_between", "julianday" -> "date_diff('day', start, end)";
          case "unix_timestamp" -> "epoch(t)";
          case "from_unixtime" -> "to_timestamp(seconds)";
          case "nvl", "isnull" -> "coalesce(a, b)";
          case "iif" -> "if(condition, a, b)";
          case "convert", "to_number", "safe_cast" -> "TRY_CAST(x AS DOUBLE)";
          case "regexp_like" -> "regexp_matches(text, pattern)";
          case "regexp_substr" -> "regexp_extract(text, pattern)";
          case "locate", "charindex" -> "strpos(text, part)";
          case "substring_index" -> "split_part(text, separator, n)";
          case "find_in_set" -> "list_contains(list, x)";
          case "explode" -> "unnest(list)";
          case "json_unquote", "get_json_object" -> "(x->>'$.key')";
          case "rand" -> "random()";
          case "approx_count_distinct" -> "count(DISTINCT x)";
          case "approx_quantile" -> "quantile_cont(x, 0.5)";
          default -> null;
        });
  }

  /** For a statement that did not parse. */
  static Optional<String> insteadOfSyntax(String sql) {
    if (ROW_LIMIT.matcher(sql).find()) {
      return Optional.of("LIMIT 10 OFFSET 20");
    }
    return Optional.of(A_TIME_AGO).filter(example -> DATE_WITH_MODIFIERS.matcher(sql).find());
  }
}
