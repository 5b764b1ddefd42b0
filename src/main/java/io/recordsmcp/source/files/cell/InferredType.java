package io.recordsmcp.source.files.cell;

import io.recordsmcp.spi.DataType;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * How to read a column.
 *
 * @param cast makes SQL that gives just what the reader does, of SQL for a cell's text
 * @param routine a pattern of further cells that would change none of this
 * @param note what get-schema should say of it, or empty
 * @param doubt why its values may be misread and which setting settles that, or empty
 */
public record InferredType(
    DataType type,
    Function<Cell, @Nullable Object> reader,
    Optional<UnaryOperator<String>> cast,
    Optional<String> routine,
    String note,
    String doubt) {
  public @Nullable Object read(Cell cell) {
    return reader.apply(cell);
  }
}
