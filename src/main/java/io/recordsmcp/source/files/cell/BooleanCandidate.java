package io.recordsmcp.source.files.cell;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** Only true and false: yes and 是 stay text, because that is what people will filter on. */
final class BooleanCandidate extends TypeCandidate {
  @Override
  boolean learn(Cell cell) {
    return parse(cell) != null;
  }

  @Override
  boolean takesPlaceholders() {
    return false;
  }

  @Override
  DataType type() {
    return Scalar.BOOLEAN;
  }

  @Override
  @Nullable Object read(Cell cell, DataType type, ZoneId zone) {
    return parse(cell);
  }

  @Override
  String plural() {
    return "true or false";
  }

  private static @Nullable Boolean parse(Cell cell) {
    String text = cell.trimmed();
    if (text.equalsIgnoreCase("true")) {
      return true;
    }
    return text.equalsIgnoreCase("false") ? false : null;
  }
}
