package io.recordsmcp.source.files.cell;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import java.time.ZoneId;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Only true and false: yes and 是 stay text, because that is what people will filter on. */
final class BooleanCandidate extends TypeCandidate {
  private boolean anyPadded;

  @Override
  boolean learn(Cell cell) {
    anyPadded |= cell.trimmed().length() < cell.text().length();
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
  Optional<UnaryOperator<String>> exactCast(ZoneId zone) {
    return anyPadded ? Optional.empty() : Optional.of(text -> text + "::BOOLEAN");
  }

  @Override
  Optional<String> routine() {
    return Optional.of("(?i)true|false");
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
