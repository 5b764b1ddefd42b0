package io.recordsmcp.spi;

/**
 * A value does not fit its field's type. {@link PageBuilder} keeps the row and reports the loss.
 */
public final class UnreadableValueException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public UnreadableValueException() {
    super(null, null, false, false);
  }
}
