package io.recordsmcp.engine.duckdb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import io.recordsmcp.engine.duckdb.EngineException.Kind;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Row;
import io.recordsmcp.text.Json;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Reads what an {@link Encoder} wrote. */
final class Decoder {
  static final char SUCCESS = '=';

  record Request(long spillBytes, List<Command> commands) {}

  private final ByteBuffer in;

  Decoder(ByteBuffer content) {
    this.in = content.duplicate();
  }

  Request request() {
    if (in.remaining() < Long.BYTES) {
      throw new EngineException(Kind.OUT_OF_MEMORY, "The command does not fit the Java heap");
    }
    return new Request(in.getLong(), all(this::command));
  }

  Optional<EngineException> failure() {
    if (in.remaining() == 1) {
      return Optional.of(
          new EngineException(Kind.OUT_OF_MEMORY, "The result does not fit the Java heap"));
    }
    return in.get() == SUCCESS
        ? Optional.empty()
        : Optional.of(new EngineException(Kind.valueOf(text()), text()));
  }

  /** Throws the failure if that is what was sent. */
  ResultTable reply() {
    Optional<EngineException> failure = failure();
    if (failure.isPresent()) {
      throw failure.get();
    }
    return new ResultTable(
        all(() -> new ResultTable.Column(text(), text())), rows(), Boolean.TRUE.equals(value()));
  }

  private Command command() {
    return switch (in.get()) {
      case 'E' -> new Command.Execute(text());
      case 'S' -> new Command.Select(text(), all(this::text));
      case 'A' ->
          new Command.Append(
              text(), all(() -> DataType.fromJson((JsonNode) requireNonNull(value()))), rows());
      case 'P' -> new Command.Parse(text());
      case 'V' -> new Command.CreateView(text());
      case 'B' ->
          new Command.Plan(
              all(() -> Map.entry(text(), text())).stream()
                  .collect(toMap(Map.Entry::getKey, Map.Entry::getValue)),
              text(),
              Boolean.TRUE.equals(value()));
      case 'F' -> new Command.ReadFile(text());
      case 'N' -> new Command.ReadOn();
      default -> throw new IllegalStateException("Not a command");
    };
  }

  private List<Row> rows() {
    return all(() -> new Row(list()));
  }

  private @Nullable Object value() {
    return switch (in.get()) {
      case '0' -> null;
      case 's' -> text();
      case 'l' -> in.getLong();
      case 'f' -> in.getDouble();
      case 'y' -> true;
      case 'n' -> false;
      case 'd' -> new BigDecimal(new BigInteger(bytes()), in.getInt());
      case 'h' -> new BigInteger(bytes());
      case 'D' -> LocalDate.ofEpochDay(in.getLong());
      case 'I' -> instant();
      case 'T' -> LocalDateTime.ofInstant(instant(), ZoneOffset.UTC);
      case '[' -> list();
      case '{' -> map();
      case 'j' -> Json.tryParse(bytes());
      default -> throw new IllegalStateException("Not a value");
    };
  }

  private List<@Nullable Object> list() {
    int size = in.getInt();
    List<@Nullable Object> values = new ArrayList<>(size);
    while (values.size() < size) {
      values.add(value());
    }
    return values;
  }

  private Map<Object, @Nullable Object> map() {
    List<@Nullable Object> keys = list();
    List<@Nullable Object> values = list();
    Map<Object, @Nullable Object> map = new LinkedHashMap<>();
    for (int index = 0; index < keys.size(); index++) {
      map.put(keys.get(index), values.get(index));
    }
    return map;
  }

  private <T> List<T> all(Supplier<T> each) {
    int size = in.getInt();
    List<T> items = new ArrayList<>(size);
    while (items.size() < size) {
      items.add(each.get());
    }
    return items;
  }

  private Instant instant() {
    return Instant.ofEpochSecond(in.getLong(), in.getInt());
  }

  private String text() {
    int length = in.getInt();
    int start = in.position();
    in.position(start + length);
    return new String(in.array(), in.arrayOffset() + start, length, UTF_8);
  }

  private byte[] bytes() {
    byte[] bytes = new byte[in.getInt()];
    in.get(bytes);
    return bytes;
  }
}
