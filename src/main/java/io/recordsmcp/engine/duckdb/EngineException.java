package io.recordsmcp.engine.duckdb;

import io.recordsmcp.text.Texts;
import java.sql.SQLException;
import java.util.stream.Stream;

/** DuckDB's own words, which may name internal tables and so are not yet fit for a caller. */
public final class EngineException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public enum Kind {
    STATEMENT,
    OUT_OF_MEMORY
  }

  private final Kind kind;

  EngineException(Kind kind, String message) {
    super(message, null, false, false);
    this.kind = kind;
  }

  static EngineException of(SQLException cause) {
    String message = String.valueOf(cause.getMessage());
    boolean memory =
        Stream.of("Out of Memory", "bad_alloc", "Failed to allocate").anyMatch(message::contains);
    return new EngineException(
        memory ? Kind.OUT_OF_MEMORY : Kind.STATEMENT, Texts.prefix(message, 4_000));
  }

  public Kind kind() {
    return kind;
  }
}
