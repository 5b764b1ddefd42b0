package io.recordsmcp.engine.duckdb;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Member;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.duckdb.DuckDBAppender;
import org.jspecify.annotations.Nullable;

/** Hands a value to DuckDB's appender in the form that it wants for the type. */
final class ValueAppender {
  private ValueAppender() {}

  static void value(DuckDBAppender appender, DataType type, @Nullable Object value)
      throws SQLException {
    if (value == null) {
      appender.appendNull();
    } else if (type instanceof Struct struct) {
      appender.beginStruct();
      for (Member member : struct.members()) {
        value(appender, member.type(), ((Map<?, ?>) value).get(member.name()));
      }
      appender.endStruct();
    } else if (type instanceof ListOf list) {
      appender.append(elements(list, value));
    } else if (type instanceof DataType.Decimal decimal) {
      appender.append(((BigDecimal) value).setScale(decimal.scale(), RoundingMode.UNNECESSARY));
    } else {
      scalar(appender, (Scalar) type, value);
    }
  }

  private static DuckDBAppender scalar(DuckDBAppender appender, Scalar type, Object value)
      throws SQLException {
    return switch (type) {
      case BOOLEAN -> appender.append((Boolean) value);
      case BIGINT -> appender.append((Long) value);
      case DOUBLE -> appender.append((Double) value);
      case VARCHAR, JSON -> appender.append(value.toString());
      case DATE -> appender.append((LocalDate) value);
      case TIMESTAMPTZ -> appender.append(((Instant) value).atOffset(ZoneOffset.UTC));
    };
  }

  private static List<@Nullable Object> elements(ListOf type, Object list) {
    List<@Nullable Object> elements = new ArrayList<>();
    for (Object element : (List<?>) list) {
      elements.add(nested(type.element(), element));
    }
    return elements;
  }

  private static @Nullable Object nested(DataType type, @Nullable Object value) {
    if (value == null) {
      return null;
    }
    if (type instanceof Struct struct) {
      Map<String, @Nullable Object> members = new LinkedHashMap<>();
      for (Member member : struct.members()) {
        members.put(member.name(), nested(member.type(), ((Map<?, ?>) value).get(member.name())));
      }
      return members;
    }
    if (type instanceof ListOf list) {
      return elements(list, value);
    }
    if (type instanceof DataType.Decimal decimal) {
      return ((BigDecimal) value).setScale(decimal.scale(), RoundingMode.UNNECESSARY);
    }
    if (value instanceof Instant instant) {
      return instant.atOffset(ZoneOffset.UTC);
    }
    return type == Scalar.JSON ? value.toString() : value;
  }
}
