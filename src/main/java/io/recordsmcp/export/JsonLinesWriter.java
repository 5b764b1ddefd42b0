package io.recordsmcp.export;

import io.recordsmcp.render.ValueFormatter;
import io.recordsmcp.spi.Row;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.io.OutputStream;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.exc.JacksonIOException;
import tools.jackson.databind.JsonNode;

/** One object a line. A number is written with all its digits, so that a column has one type. */
final class JsonLinesWriter implements RowWriter {
  private final JsonGenerator out;
  private final List<String> names;
  private final ValueFormatter formatter;

  JsonLinesWriter(OutputStream stream, List<String> names, ZoneId zone) {
    this.out = Json.MAPPER.writer().withRootValueSeparator("").createGenerator(stream);
    this.names = names;
    this.formatter = new ValueFormatter(zone);
  }

  @Override
  public void write(List<Row> rows) throws IOException {
    try {
      for (Row row : rows) {
        out.writeStartObject();
        for (int index = 0; index < names.size(); index++) {
          out.writeName(names.get(index));
          writeValue(row.get(index));
        }
        out.writeEndObject().writeRaw('\n');
      }
      out.flush();
    } catch (JacksonIOException e) {
      throw e.getCause();
    }
  }

  @Override
  public void finish() {}

  private void writeValue(@Nullable Object value) {
    if (value == null) {
      out.writeNull();
    } else if (value instanceof Boolean flag) {
      out.writeBoolean(flag);
    } else if (value instanceof JsonNode node) {
      out.writeRawValue(node.toString());
    } else if (value instanceof List<?> list) {
      out.writeStartArray();
      list.forEach(this::writeValue);
      out.writeEndArray();
    } else if (value instanceof Map<?, ?> map) {
      out.writeStartObject();
      map.forEach(
          (name, member) -> {
            out.writeName(name.toString());
            writeValue(member);
          });
      out.writeEndObject();
    } else if (SheetValues.isFiniteNumber(value)) {
      out.writeNumber(formatter.text(value));
    } else {
      out.writeString(formatter.text(value));
    }
  }
}
