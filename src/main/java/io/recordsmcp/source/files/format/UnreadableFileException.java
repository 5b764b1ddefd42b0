package io.recordsmcp.source.files.format;

import io.recordsmcp.call.ErrorCode;
import java.io.IOException;

/** Its message goes on from "The file cannot be read:", and says what to do. */
public final class UnreadableFileException extends IOException {
  private static final long serialVersionUID = 1L;

  private final ErrorCode code;

  UnreadableFileException(String reason) {
    this(ErrorCode.SOURCE_REFUSED, reason);
  }

  UnreadableFileException(ErrorCode code, String reason) {
    super(reason);
    this.code = code;
  }

  public ErrorCode code() {
    return code;
  }
}
