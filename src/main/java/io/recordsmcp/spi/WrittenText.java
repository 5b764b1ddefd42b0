package io.recordsmcp.spi;

/**
 * A field of numbers or dates may have a hidden twin that holds its cells as they were written, N/A
 * among them. Where a statement treats the field as text, the engine reads the twin.
 */
public final class WrittenText {
  private WrittenText() {}

  public static String nameFor(String field) {
    return field + "_as_written";
  }

  public static boolean isTwin(Field field) {
    return field.has(Field.Trait.HIDDEN) && field.name().endsWith(nameFor(""));
  }
}
