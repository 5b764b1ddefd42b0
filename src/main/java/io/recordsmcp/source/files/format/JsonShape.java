package io.recordsmcp.source.files.format;

import io.recordsmcp.source.files.cell.Cell;
import io.recordsmcp.source.files.cell.ColumnProfile;
import io.recordsmcp.source.files.cell.Conventions;
import io.recordsmcp.source.files.cell.InferredType;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Member;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.spi.JsonValues;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.SqlText;
import io.recordsmcp.text.Texts;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Sees every value at one place in a file's records, and then names the type that fits them all.
 */
final class JsonShape {
  private static final int DEEPEST = 4;

  /** An object with more keys than this is a map, not a record. */
  private static final int MOST_MEMBERS = 40;

  private static final int LONGEST_PLAIN_SCALE = 40;

  record Reader(
      DataType type, Function<JsonNode, @Nullable Object> value, String note, String doubt) {
    @Nullable Object read(JsonNode node) {
      return Json.isAbsent(node) ? null : value.apply(node);
    }
  }

  private final String name;
  private final int depth;
  private final Map<String, JsonShape> members = new LinkedHashMap<>();
  private @Nullable ColumnProfile scalars;
  private @Nullable JsonShape elements;
  private boolean anyObject;
  private boolean irregular;

  JsonShape(String name, int depth) {
    this.name = name;
    this.depth = depth;
  }

  void see(JsonNode node, long row) {
    if (irregular || node.isNull()) {
      return;
    }
    if (node.isContainer() && depth == DEEPEST) {
      irregular = true;
    } else if (node.isObject()) {
      seeMembers(node, row);
    } else if (node.isArray()) {
      elements = elements == null ? new JsonShape(name, depth + 1) : elements;
      for (JsonNode element : node) {
        elements.see(element, row);
      }
    } else {
      scalars = scalars == null ? new ColumnProfile(name) : scalars;
      scalars.see(cell(node), row);
    }
    irregular |= (anyObject ? 1 : 0) + (elements == null ? 0 : 1) + (scalars == null ? 0 : 1) > 1;
  }

  List<String> options(DataType type) {
    return scalars == null || irregular ? List.of() : scalars.options(type);
  }

  Stream<ColumnProfile> surveys() {
    return Stream.concat(
        Stream.ofNullable(scalars),
        Stream.concat(Stream.ofNullable(elements), members.values().stream())
            .flatMap(JsonShape::surveys));
  }

  Reader reader(Conventions conventions, String sql) {
    if (irregular || (anyObject && !hasUsableMembers())) {
      return new Reader(Scalar.JSON, node -> node, "", "");
    }
    if (anyObject) {
      return struct(conventions, sql);
    }
    if (elements != null) {
      Reader element = elements.reader(conventions, sql + "[1]");
      return new Reader(
          new ListOf(element.type()),
          node -> JsonValues.list(node, element::read),
          "",
          element.doubt());
    }
    InferredType inferred =
        (scalars == null ? new ColumnProfile(name) : scalars).typing(conventions, sql);
    return new Reader(
        inferred.type(), node -> inferred.read(cell(node)), inferred.note(), inferred.doubt());
  }

  private void seeMembers(JsonNode object, long row) {
    anyObject = true;
    for (Map.Entry<String, JsonNode> member : object.properties()) {
      members
          .computeIfAbsent(member.getKey(), key -> new JsonShape(key, depth + 1))
          .see(member.getValue(), row);
      if (members.size() > MOST_MEMBERS) {
        irregular = true;
        members.clear();
        return;
      }
    }
  }

  private boolean hasUsableMembers() {
    return !members.isEmpty()
        && members.keySet().stream()
            .allMatch(key -> !key.isEmpty() && key.equals(ColumnNames.tidy(key)))
        && members.keySet().stream().map(Texts::fold).distinct().count() == members.size();
  }

  private Reader struct(Conventions conventions, String sql) {
    Map<String, Reader> readers = new LinkedHashMap<>();
    members.forEach(
        (key, shape) -> readers.put(key, shape.reader(conventions, sql + "." + SqlText.name(key))));
    List<Member> types =
        readers.entrySet().stream()
            .map(member -> new Member(member.getKey(), member.getValue().type()))
            .toList();
    String doubt =
        readers.values().stream()
            .map(Reader::doubt)
            .filter(text -> !text.isEmpty())
            .findFirst()
            .orElse("");
    return new Reader(
        new Struct(types),
        node -> {
          Map<String, @Nullable Object> values = new LinkedHashMap<>();
          readers.forEach((key, reader) -> values.put(key, reader.read(node.path(key))));
          return values;
        },
        "",
        doubt);
  }

  private static Cell cell(JsonNode node) {
    if (node.isString()) {
      return new Cell(node.asString(), Cell.Origin.QUOTED);
    }
    if (node.isBigDecimal()) {
      BigDecimal number = node.decimalValue();
      boolean plain = number.scale() >= 0 && number.scale() <= LONGEST_PLAIN_SCALE;
      return Cell.typed(plain ? number.toPlainString() : number.toString());
    }
    // Only NaN and Infinity are read as doubles. Python writes NaN for a missing number.
    return node.isDouble() && Double.isNaN(node.doubleValue())
        ? Cell.typed("")
        : Cell.typed(node.asString());
  }
}
