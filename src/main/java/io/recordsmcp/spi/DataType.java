package io.recordsmcp.spi;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import io.recordsmcp.text.SqlText;
import java.util.List;
import java.util.Optional;
import tools.jackson.databind.JsonNode;

/** A column's SQL type. Each says which Java class its values have; any value may be null. */
public sealed interface DataType {
  String sql();

  @JsonValue
  default JsonNode toJson() {
    return TypeJson.write(this);
  }

  @JsonCreator
  static DataType fromJson(JsonNode json) {
    return TypeJson.read(json);
  }

  enum Scalar implements DataType {
    /** Boolean. */
    BOOLEAN,
    /** Long. */
    BIGINT,
    /** Double. */
    DOUBLE,
    /** String. */
    VARCHAR,
    /** LocalDate. */
    DATE,
    /** Instant. */
    TIMESTAMPTZ,
    /** JsonNode. */
    JSON;

    @Override
    public String sql() {
      return name();
    }
  }

  /** BigDecimal, of at most 38 digits, {@code scale} of them after the point. */
  record Decimal(int scale) implements DataType {
    public static final int PRECISION = 38;

    @Override
    public String sql() {
      return "DECIMAL(" + PRECISION + "," + scale + ")";
    }
  }

  /** List. */
  record ListOf(DataType element) implements DataType {
    @Override
    public String sql() {
      return element.sql() + "[]";
    }
  }

  /** Map from member name to value. A member that the map lacks is null. */
  record Struct(List<Member> members) implements DataType {
    public Struct {
      members = List.copyOf(members);
    }

    public static Struct of(Member... members) {
      return new Struct(List.of(members));
    }

    /** Finds a member in any letter case. */
    public Optional<Member> member(String name) {
      return members.stream().filter(member -> member.name().equalsIgnoreCase(name)).findFirst();
    }

    @Override
    public String sql() {
      return members.stream()
          .map(member -> SqlText.name(member.name()) + " " + member.type().sql())
          .collect(joining(", ", "STRUCT(", ")"));
    }
  }

  /** Any other type of DuckDB's. Only a view's column has one, and no source ever sees it. */
  record Other(String sql) implements DataType {}

  record Member(String name, DataType type) {}
}
