package io.recordsmcp.text;

import java.math.BigDecimal;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Writes names and strings so that SQL reads them as nothing else. */
public final class SqlText {
  private static final Pattern PLAIN =
      Pattern.compile("[A-Za-z_\\p{IsHan}][A-Za-z0-9_\\p{IsHan}]*");

  /** The words that DuckDB does not take as a bare column or table name. */
  private static final Set<String> RESERVED =
      Set.of(
          """
          all analyse analyze and anti any array as asc asof asymmetric at authorization binary both
          by case cast check collate collation column concurrently constraint create cross default
          deferrable desc describe distinct do else end except false fetch for foreign freeze from
          full glob group having ilike in initially inner intersect into is isnull join lambda lateral
          leading left like limit natural not notnull null offset on only or order outer overlaps
          pivot pivot_longer pivot_wider placing positional primary qualify references returning right
          select semi show similar some summarize symmetric table tablesample then to trailing true
          union unique unpack unpivot using variadic verbose when where window with\
          """
              .split("\\s+", -1));

  private SqlText() {}

  public static String quoted(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  /** The name as a person would write it: in quotes only where it needs them. */
  public static String name(String name) {
    return PLAIN.matcher(name).matches() && !RESERVED.contains(Texts.fold(name))
        ? name
        : quoted(name);
  }

  public static String literal(String text) {
    return "'" + text.replace("'", "''") + "'";
  }

  /** A literal that matches this path alone. DuckDB takes every path that it reads as a glob. */
  public static String pathPattern(String path) {
    return literal(path.replaceAll("[*?\\[]", "[$0]"));
  }

  /** The number that a cast reads in this text, without trailing zeros. */
  public static Optional<BigDecimal> number(String text) {
    try {
      return text.length() > 200
          ? Optional.empty()
          : Optional.of(new BigDecimal(text.strip().replace("_", "")).stripTrailingZeros());
    } catch (NumberFormatException | ArithmeticException notANumber) {
      return Optional.empty();
    }
  }
}
