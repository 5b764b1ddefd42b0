package io.recordsmcp.call;

/** A call has waited as long as it can for a {@link Job}. The message says how far that is. */
public final class UnfinishedException extends RecordsException {
  private static final long serialVersionUID = 1L;

  public UnfinishedException(String message) {
    super(ErrorCode.TIMED_OUT, message);
  }
}
