package io.recordsmcp.engine.duckdb;

import io.recordsmcp.text.Texts;
import java.sql.SQLException;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** DuckDB's own words, which may name internal tables and so are not yet fit for a caller. */
public final class EngineException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final Pattern ABOUT_A_FILE =
      Pattern.compile(
          "(?m)^(Error: )?(IO|Permission)"
              + " Error|TProtocolException|[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\\.parquet");

  public enum Kind {
    STATEMENT,
    OUT_OF_MEMORY,
    /** A file of the store could not be read or written. The message may name it. */
    STORAGE
  }

  private final Kind kind;

  EngineException(Kind kind, String message) {
    super(message, null, false, false);
    this.kind = kind;
  }

  static EngineException of(SQLException cause) {
    String message = String.valueOf(cause.getMessage());
    return new EngineException(kindOf(message), Texts.prefix(message, 4_000));
  }

  private static Kind kindOf(String message) {
    if (Stream.of("Out of Memory", "bad_alloc", "Failed to allocate").anyMatch(message::contains)) {
      return Kind.OUT_OF_MEMORY;
    }
    return ABOUT_A_FILE.matcher(message).find() ? Kind.STORAGE : Kind.STATEMENT;
  }

  public Kind kind() {
    return kind;
  }

  public boolean isAboutSpillLimit() {
    return String.valueOf(getMessage()).contains("max_temp_directory_size");
  }
}
