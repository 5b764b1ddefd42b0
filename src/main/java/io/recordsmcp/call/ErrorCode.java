package io.recordsmcp.call;

public enum ErrorCode {
  /** The caller can mend this by asking differently. */
  INVALID_REQUEST,
  NOT_FOUND,
  LIMIT_EXCEEDED,
  /** The records changed in a way that leaves no exact answer. */
  DATA_CHANGED,
  RATE_LIMITED,
  /** The source said no, and would again: a wrong secret, a missing scope, an unreadable file. */
  SOURCE_REFUSED,
  /** The source failed in a way that may pass. */
  SOURCE_UNAVAILABLE,
  TIMED_OUT,
  CANCELLED
}
