package io.recordsmcp.source.feishu.base;

import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.text.Normalizer;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Filters and sorts a table, or refuses to, as Base does. */
record FakeSearch(FakeTable table, Readings readings) {
  static final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1L;
    final int code;

    Refusal(int code) {
      this.code = code;
    }
  }

  /** Operators that only a test's mischief writes. */
  static final String ALWAYS = "always";

  static final String NEVER = "never";

  private static final int INVALID_FILTER = 1254018;

  List<ObjectNode> run(JsonNode body) {
    body.path("field_names")
        .forEach(name -> require(table.definition(name.asString()).isPresent(), 1254045));
    require(body.path("field_names").size() <= 200, 99992402);
    JsonNode filter = body.path("filter");
    require(
        filter.toString().length() <= 2_000 && filter.findValues("operator").size() <= 50, 1254107);
    Predicate<JsonNode> wanted = filter.isObject() ? group(filter, true) : record -> true;
    Comparator<JsonNode> order = Comparator.comparing(record -> 0);
    for (JsonNode key : body.path("sort")) {
      String name = key.path("field_name").asString();
      require(table.definition(name).isPresent(), 1254016);
      int sign = key.path("desc").asBoolean(false) ? -1 : 1;
      order =
          order.thenComparingDouble(
              record ->
                  record.path("fields").has(name)
                      ? sign * record.path("fields").path(name).asDouble(0)
                      : Double.MAX_VALUE);
    }
    return List.copyOf(table.records).stream().filter(wanted).sorted(order).toList();
  }

  private Predicate<JsonNode> group(JsonNode group, boolean top) {
    require(group.has("conjunction"), 99992402);
    // Deeper groups are dropped without a word, like any unknown key.
    List<Predicate<JsonNode>> parts =
        Stream.concat(
                group.path("conditions").valueStream().map(this::condition),
                group
                    .path("children")
                    .valueStream()
                    .filter(child -> top)
                    .map(child -> group(child, false)))
            .toList();
    return group.path("conjunction").asString().equals("or")
        ? record -> parts.stream().anyMatch(part -> part.test(record))
        : record -> parts.stream().allMatch(part -> part.test(record));
  }

  private Predicate<JsonNode> condition(JsonNode condition) {
    String name = condition.path("field_name").asString();
    JsonNode field = table.definition(name).orElseThrow(() -> new Refusal(INVALID_FILTER));
    require(condition.path("value").isArray() && condition.path("value").size() <= 10, 99992402);
    List<String> values = condition.path("value").valueStream().map(JsonNode::asString).toList();
    Predicate<JsonNode> test = test(field, condition.path("operator").asString(), values);
    return record -> {
      JsonNode cell = record.path("fields").path(name);
      return test.test(cell.has("link_record_ids") ? cell.path("link_record_ids") : cell);
    };
  }

  private Predicate<JsonNode> test(JsonNode field, String operator, List<String> values) {
    int type = field.path("type").asInt();
    if (operator.equals(ALWAYS) || operator.equals(NEVER)) {
      return cell -> operator.equals(ALWAYS);
    }
    if (operator.endsWith("Empty")) {
      require(type != 7 && type != 20 && values.isEmpty(), INVALID_FILTER);
      return cell -> Json.isAbsent(cell) == operator.equals("isEmpty");
    }
    if (type == 7) {
      require(operator.equals("is"), INVALID_FILTER);
      return cell ->
          (!Json.isAbsent(cell) || readings.emptiesMatch())
              && cell.asBoolean(false) == Boolean.parseBoolean(values.get(0));
    }
    boolean negated = operator.equals("isNot") || operator.equals("doesNotContain");
    String positive = negated ? (operator.equals("isNot") ? "is" : "contains") : operator;
    Predicate<JsonNode> test =
        switch (type) {
          case 1, 13, 15 -> text(positive, values);
          case 2, 1005 -> number(field, positive, values);
          case 3, 4, 11, 18, 21, 23, 1003, 1004 -> choice(field, positive, values);
          case 5, 1001, 1002 -> date(operator, values);
          default -> throw new Refusal(INVALID_FILTER);
        };
    return cell ->
        Json.isAbsent(cell) ? negated && readings.emptiesMatch() : test.test(cell) != negated;
  }

  private Predicate<JsonNode> text(String operator, List<String> values) {
    require(values.size() == 1 && operator.matches("is|contains"), INVALID_FILTER);
    String wanted = fold(values.get(0));
    return cell -> {
      String text =
          fold(
              cell.isString() ? cell.asString() : String.join("", cell.findValuesAsString("text")));
      return operator.equals("is") ? text.equals(wanted) : text.contains(wanted);
    };
  }

  private Predicate<JsonNode> number(JsonNode field, String operator, List<String> values) {
    require(values.size() == 1 && operator.matches("is((Greater|Less)(Equal)?)?"), INVALID_FILTER);
    int shown = Json.text(field.at("/property/formatter")).replaceFirst("^[^.]*\\.?", "").length();
    return cell -> {
      BigDecimal stored = new BigDecimal(cell.asString());
      int order =
          (readings.loose() ? stored.setScale(shown, RoundingMode.HALF_UP) : stored)
              .compareTo(new BigDecimal(values.get(0)));
      return order == 0
          ? operator.matches("is|.*Equal")
          : operator.contains(order > 0 ? "Greater" : "Less");
    };
  }

  private Predicate<JsonNode> choice(JsonNode field, String operator, List<String> values) {
    require(
        operator.equals("contains") || (operator.equals("is") && values.size() == 1),
        INVALID_FILTER);
    JsonNode options = field.at("/property/options");
    require(
        options.isArray()
            ? options.findValuesAsString("name").containsAll(values)
            : values.stream().allMatch(id -> id.matches("(ou_|oc_|rec).+")),
        INVALID_FILTER);
    List<String> wanted = values.stream().map(this::fold).toList();
    return cell -> {
      List<String> held =
          (cell.isArray() ? cell.valueStream() : Stream.of(cell))
              .map(one -> one.isObject() ? one.path("id").asString() : one.asString())
              .toList();
      boolean any =
          options.isArray()
              ? held.stream().map(this::fold).anyMatch(wanted::contains)
              : !Collections.disjoint(held, values);
      return any && (operator.equals("contains") || readings.loose() || held.size() == 1);
    };
  }

  private Predicate<JsonNode> date(String operator, List<String> values) {
    require(
        operator.matches("is(Greater|Less)?")
            && values.size() == 2
            && values.get(0).equals("ExactDate"),
        INVALID_FILTER);
    ZonedDateTime day =
        Instant.ofEpochMilli(Long.parseLong(values.get(1)))
            .atZone(readings.zone())
            .truncatedTo(ChronoUnit.DAYS);
    long start = day.toInstant().toEpochMilli();
    long end = day.plusDays(1).toInstant().toEpochMilli();
    return cell ->
        switch (operator) {
          case "isLess" -> cell.asLong() < start;
          case "isGreater" -> readings.afterTheDay() ? cell.asLong() >= end : cell.asLong() > start;
          default -> cell.asLong() >= start && cell.asLong() < end;
        };
  }

  private String fold(String text) {
    return readings.loose()
        ? Texts.fold(Normalizer.normalize(text, Normalizer.Form.NFKC).strip())
        : text;
  }

  static void require(boolean holds, int code) {
    if (!holds) {
      throw new Refusal(code);
    }
  }
}
