package io.recordsmcp.catalog;

import static io.recordsmcp.call.ErrorCode.NOT_FOUND;

import io.recordsmcp.call.RecordsException;

/** A source, object or field that the metadata does not list. Newer metadata might. */
public final class UnknownNameException extends RecordsException {
  private static final long serialVersionUID = 1L;

  public UnknownNameException(String message) {
    super(NOT_FOUND, message);
  }
}
