package io.recordsmcp.spi;

import static io.recordsmcp.call.ErrorCode.NOT_FOUND;

import io.recordsmcp.call.RecordsException;

/**
 * A reply shows that an object's fields are no longer those described. The catalog reloads them.
 */
public final class SchemaChangedException extends RecordsException {
  private static final long serialVersionUID = 1L;

  public SchemaChangedException(String object) {
    super(
        NOT_FOUND,
        "The fields of %s have just changed. Call get-schema with fresh, and ask again."
            .formatted(object));
  }
}
