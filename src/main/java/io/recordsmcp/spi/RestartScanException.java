package io.recordsmcp.spi;

import static io.recordsmcp.call.ErrorCode.DATA_CHANGED;

import io.recordsmcp.call.RecordsException;

/**
 * What a scan has given so far cannot be relied on. Its reader drops that, and opens the scan
 * again, which may now be a plainer one.
 */
public final class RestartScanException extends RecordsException {
  private static final long serialVersionUID = 1L;

  public RestartScanException() {
    super(
        DATA_CHANGED,
        "The vendor's replies keep contradicting each other, so no exact answer can be given. Run"
            + " records-mcp doctor.");
  }
}
