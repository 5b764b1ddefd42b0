package io.recordsmcp.engine.duckdb;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.recordsmcp.spi.Row;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Writes the content of a {@link Frame}. Each command and value begins with a letter for its class.
 */
final class Encoder {
  private ByteBuffer out = ByteBuffer.allocate(1_024);

  private Encoder() {}

  /**
   * @param spillBytes the room that all statements have on disk from now on
   */
  static ByteBuffer request(long spillBytes, List<Command> commands) {
    Encoder encoder = new Encoder();
    encoder.out.putLong(spillBytes);
    encoder.all(commands, encoder::command);
    return encoder.out.flip();
  }

  static ByteBuffer reply(ResultTable result) {
    Encoder encoder = new Encoder();
    encoder.tag(Decoder.SUCCESS);
    encoder.all(result.columns(), column -> encoder.text(column.name()).text(column.type()));
    encoder.rows(result.rows());
    encoder.value(result.whole());
    return encoder.out.flip();
  }

  static ByteBuffer reply(EngineException failure) {
    Encoder encoder = new Encoder();
    encoder.tag('!').text(failure.kind().name()).text(failure.getMessage());
    return encoder.out.flip();
  }

  private void command(Command command) {
    if (command instanceof Command.Execute execute) {
      tag('E').text(execute.sql());
    } else if (command instanceof Command.Select select) {
      tag('S').text(select.sql()).all(select.parameters(), this::text);
    } else if (command instanceof Command.Append append) {
      tag('A').text(append.table()).all(append.types(), type -> value(type.toJson()));
      rows(append.rows());
    } else if (command instanceof Command.Parse parse) {
      tag('P').text(parse.sql());
    } else if (command instanceof Command.CreateView view) {
      tag('V').text(view.sql());
    } else if (command instanceof Command.Plan plan) {
      tag('B').all(plan.tables().entrySet(), table -> text(table.getKey()).text(table.getValue()));
      text(plan.statement()).value(plan.isTree());
    } else if (command instanceof Command.ReadFile read) {
      tag('F').text(read.sql());
    } else {
      tag('N');
    }
  }

  private void rows(List<Row> rows) {
    all(rows, row -> list(row.values()));
  }

  private void list(Collection<?> values) {
    room(4).putInt(values.size());
    for (Object value : values) {
      value(value);
    }
  }

  private void value(@Nullable Object value) {
    if (value == null) {
      tag('0');
    } else if (value instanceof String text) {
      tag('s').text(text);
    } else if (value instanceof Long number) {
      tag('l').room(8).putLong(number);
    } else if (value instanceof Double number) {
      tag('f').room(8).putDouble(number);
    } else if (value instanceof Boolean flag) {
      tag(flag ? 'y' : 'n');
    } else if (value instanceof BigDecimal decimal) {
      tag('d').bytes(decimal.unscaledValue().toByteArray()).room(4).putInt(decimal.scale());
    } else if (value instanceof BigInteger number) {
      tag('h').bytes(number.toByteArray());
    } else if (value instanceof LocalDate date) {
      tag('D').room(8).putLong(date.toEpochDay());
    } else if (value instanceof Instant instant) {
      tag('I').instant(instant);
    } else if (value instanceof LocalDateTime time) {
      tag('T').instant(time.toInstant(ZoneOffset.UTC));
    } else if (value instanceof List<?> list) {
      tag('[').list(list);
    } else if (value instanceof Map<?, ?> map) {
      tag('{').list(map.keySet());
      list(map.values());
    } else {
      tag('j').text(((JsonNode) value).toString());
    }
  }

  private <T> void all(Collection<T> items, Consumer<T> each) {
    room(4).putInt(items.size());
    items.forEach(each);
  }

  private void instant(Instant instant) {
    room(12).putLong(instant.getEpochSecond()).putInt(instant.getNano());
  }

  private Encoder tag(char letter) {
    room(1).put((byte) letter);
    return this;
  }

  private Encoder text(String text) {
    return bytes(text.getBytes(UTF_8));
  }

  private Encoder bytes(byte[] bytes) {
    room(4 + bytes.length).putInt(bytes.length).put(bytes);
    return this;
  }

  private ByteBuffer room(int bytes) {
    if (out.remaining() < bytes) {
      out = ByteBuffer.allocate(2 * out.position() + bytes).put(out.flip());
    }
    return out;
  }
}
