package io.recordsmcp.call;

/** A failure whose message is written for the caller: it names the cause and what to do next. */
public class RecordsException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final ErrorCode code;

  public RecordsException(ErrorCode code, String message) {
    super(message);
    this.code = code;
  }

  public ErrorCode code() {
    return code;
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }

  /** Whether this tells of the call that met it, rather than of the work that it asked for. */
  public boolean endedTheCall() {
    return code == ErrorCode.CANCELLED || code == ErrorCode.TIMED_OUT;
  }
}
