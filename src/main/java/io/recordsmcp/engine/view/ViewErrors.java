package io.recordsmcp.engine.view;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.UnfinishedException;
import io.recordsmcp.spi.RestartScanException;
import io.recordsmcp.spi.SchemaChangedException;

/** Rewords a failure inside a view. Its own words may name what is behind the view, or quote it. */
public final class ViewErrors {
  private ViewErrors() {}

  /**
   * The error for the view's caller, who cannot mend a wrong view by asking differently.
   *
   * @param advice how to ask for less, as the end of a sentence
   */
  public static RecordsException of(
      String view, boolean disclosed, String advice, RecordsException cause) {
    // These fixed words name nothing.
    if (cause instanceof RestartScanException) {
      return cause;
    }
    if (cause instanceof SchemaChangedException) {
      return new SchemaChangedException(view);
    }
    ErrorCode code =
        cause.code() == INVALID_REQUEST || cause.code() == NOT_FOUND
            ? SOURCE_REFUSED
            : cause.code();
    if (cause instanceof UnfinishedException && !disclosed) {
      return new UnfinishedException(
          "The view " + view + " is still being read. Ask again in a minute.");
    }
    if (disclosed) {
      return new RecordsException(code, "In the view %s: %s".formatted(view, cause.getMessage()));
    }
    String message =
        switch (code) {
          case LIMIT_EXCEEDED, TIMED_OUT ->
              "takes more than one call may read. A part would give a wrong answer, so "
                  + advice
                  + (cause.getMessage().contains("copy=true")
                      ? ", or repeat with copy=true."
                      : ".");
          case DATA_CHANGED -> "changed while it was read. Ask again, without any cursor.";
          case RATE_LIMITED, SOURCE_UNAVAILABLE -> "cannot be read now. Try again later.";
          case CANCELLED -> "was not read, as the call was cancelled.";
          case INVALID_REQUEST, NOT_FOUND, SOURCE_REFUSED ->
              "cannot be read. Tell whoever runs this server, who is shown the cause.";
        };
    return new RecordsException(code, "The view " + view + " " + message);
  }
}
