package io.recordsmcp.upstream;

import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;

import io.recordsmcp.call.RecordsException;

/** The vendor's API could not be reached at all, so the failure says nothing about the request. */
final class OutageException extends RecordsException {
  private static final long serialVersionUID = 1L;

  OutageException(String message) {
    super(SOURCE_UNAVAILABLE, message);
  }

  @Override
  public boolean mayBeRefusal() {
    return false;
  }
}
