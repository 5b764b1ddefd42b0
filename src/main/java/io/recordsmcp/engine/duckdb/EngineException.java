package io.recordsmcp.engine.duckdb;

import io.recordsmcp.text.Texts;
import java.sql.SQLException;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** DuckDB's own words, which may name internal tables and so are not yet fit for a caller. */
public final class EngineException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private static final Pattern WRAPPING =
      Pattern.compile("(?s)^Invalid Input Error: Attempting to execute an unsuc.*?\\nError: ");
  private static final Pattern STACK_TRACE =
      Pattern.compile("(?s)\\s*(Stack Trace:|This error signals an assertion failure).*");
  private static final Pattern NO_MEMORY =
      Pattern.compile(
          "(?i)^(Out of Memory Error|(\\w+ Error: )?(std::bad_alloc|failed to allocate))");
  private static final Pattern ABOUT_A_FILE =
      Pattern.compile(
          "^(IO|Permission) Error|^(\\w+ Error: )?(TProtocolException|don't know what"
              + " type)|^(?!Conversion Error: (?!In"
              + " Parquet)).*[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\\.parquet");

  public enum Kind {
    /** The statement is wrong, or its values are. */
    STATEMENT,
    OUT_OF_MEMORY,

    /** A file could not be read or written. The message may name it. */
    STORAGE,

    /** The statement met a fault in DuckDB, which is not to be trusted afterwards. */
    INTERNAL,

    /** The process was ended for what another statement did. */
    REPLACED,

    /** The process ended by itself or was killed, and any statement may be the cause. */
    CRASHED
  }

  private final Kind kind;

  EngineException(Kind kind, String message) {
    super(message, null, false, false);
    this.kind = kind;
  }

  /** Reads the kind from the start of DuckDB's message, since the rest may quote any value. */
  public static EngineException of(String words) {
    String message = WRAPPING.matcher(Texts.prefix(words, 4_000)).replaceFirst("");
    Kind kind = kindOf(message);
    return new EngineException(
        kind, kind == Kind.STATEMENT ? message : STACK_TRACE.matcher(message).replaceFirst(""));
  }

  static EngineException of(SQLException cause) {
    return of(String.valueOf(cause.getMessage()));
  }

  private static Kind kindOf(String message) {
    if (message.startsWith("FATAL Error") && message.contains("has been invalidated")) {
      return Kind.REPLACED;
    }

    if (NO_MEMORY.matcher(message).find()) {
      return Kind.OUT_OF_MEMORY;
    }
    if (message.startsWith("INTERNAL Error") || message.startsWith("FATAL Error")) {
      return Kind.INTERNAL;
    }
    return ABOUT_A_FILE.matcher(message).find() ? Kind.STORAGE : Kind.STATEMENT;
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }

  public Kind kind() {
    return kind;
  }

  /** For code that can do without a statement's result, but not without the engine. */
  public void rethrowUnlessOfStatement() {
    if (kind != Kind.STATEMENT) {
      throw this;
    }
  }

  public boolean isAboutSpillLimit() {
    return kind == Kind.OUT_OF_MEMORY && getMessage().contains("max_temp_directory_size");
  }

  public boolean isAboutFullDisk() {
    return kind == Kind.STORAGE
        && Stream.of("No space left", "not enough space", "quota exceeded")
            .anyMatch(getMessage()::contains);
  }
}
