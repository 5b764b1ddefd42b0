package io.recordsmcp.source.feishu.apaas;

import static io.recordsmcp.testing.ExpectedTable.column;

import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/**
 * Invented customers, their invoices and their owners, with the awkward values that real ones have.
 */
public record Crm(FakeObject customers, FakeObject invoices, FakeObject users) {
  /** 19 digits: as doubles, hundreds of neighbours would be equal. */
  public static final long FIRST_ID = 7_384_730_094_873_067_001L;

  public static final Instant FIRST_CREATED = Instant.parse("2026-01-01T00:00:00Z");

  private static final Map<String, String> TIERS =
      Map.of("option_a", "Gold", "option_b", "Silver", "option_c", "铜牌");
  private static final Map<String, String> TAGS = Map.of("tag_a", "export", "tag_b", "重点");
  private static final List<String> CITIES =
      Arrays.asList("Oslo", "OSLO", "Seattle", "Austin", "上海", "北京", "O'Fallon", "", null);

  public static Crm of(int size) {
    Random random = new Random(size);
    FakeObject users =
        FakeObject.of(
            "_user",
            FakeField.of("_name", "multilingual"),
            FakeField.of("_email", "text"),
            FakeField.of("level", "bigint"));
    IntStream.rangeClosed(1, 6)
        .forEach(
            id ->
                users.add(
                    id, "用户" + id, id == 6 ? null : "user" + id + "@example.com", (long) id * 4));
    FakeObject customers =
        FakeObject.of(
            "customer",
            FakeField.of("_name", "multilingual"),
            FakeField.of("city", "text"),
            new FakeField("tier", "option", false, false, TIERS, ""),
            FakeField.of("revenue", "decimal"),
            FakeField.of("score", "number"),
            FakeField.of("active", "boolean"),
            FakeField.of("since", "date"),
            FakeField.of("_createdAt", "dateTime"),
            new FakeField("owner", "lookup", false, false, Map.of(), "_user"),
            new FakeField("tags", "option", true, false, TAGS, ""));
    for (int index = 0; index < size; index++) {
      customers.add(
          FIRST_ID + 3L * index,
          (index % 97 == 5 ? "Zephyr Works " : "Customer ") + index,
          CITIES.get(random.nextInt(CITIES.size())),
          orNull(random, "option_" + (char) ('a' + random.nextInt(3))),
          orNull(random, BigDecimal.valueOf(random.nextInt(400) * 1_25L, 2)),
          orNull(random, random.nextInt(40) / 4.0),
          orNull(random, random.nextBoolean()),
          orNull(random, LocalDate.of(2025, 1, 1).plusDays(random.nextInt(200))),
          FIRST_CREATED.plusSeconds(3_600L * random.nextInt(2_000)),
          orNull(random, 1L + random.nextInt(6)),
          orNull(random, Stream.of("tag_a", "tag_b").filter(tag -> random.nextBoolean()).toList()));
    }
    // Large objects have none, since merging them in would slow the fake.
    for (int index = 7; index < size - 1 && size < 1_000; index += 31) {
      customers.addDeleted(FIRST_ID + 3L * index + 1, FIRST_ID + 3L * index);
    }
    FakeObject invoices =
        FakeObject.of(
            "invoice",
            FakeField.of("_name", "text"),
            new FakeField("customer", "lookup", false, false, Map.of(), "customer"),
            FakeField.of("units", "bigint"),
            FakeField.of("paid_at", "dateTime"));
    for (int index = 0; index < 150; index++) {
      invoices.add(
          1_000 + index,
          "INV-" + index,
          orNull(random, FIRST_ID + 3L * random.nextInt(Math.min(size, 200))),
          orNull(random, (long) random.nextInt(9)),
          orNull(random, FIRST_CREATED.plusMillis(random.nextInt(Integer.MAX_VALUE))));
    }
    return new Crm(customers, invoices, users);
  }

  public List<FakeObject> objects() {
    return List.of(customers, invoices, users);
  }

  /**
   * Without labels, which the older encoding has only with metadata, an option shows its API name.
   */
  public List<ExpectedTable> expected(boolean withLabels) {
    return Stream.of(customers, invoices)
        .map(
            object ->
                new ExpectedTable(
                    object.name(),
                    object.fields().stream()
                        .map(
                            field ->
                                column(
                                    field.name(),
                                    field.multiple()
                                        ? new DataType.ListOf(type(field))
                                        : type(field)))
                        .toList(),
                    object.records().values().stream()
                        .map(record -> row(object, record, withLabels))
                        .toList()))
        .toList();
  }

  private ObjectNode row(FakeObject object, Map<String, Object> record, boolean withLabels) {
    ObjectNode row = Json.object();
    object
        .fields()
        .forEach(
            field ->
                row.set(
                    field.name(),
                    Json.MAPPER.valueToTree(shown(field, record.get(field.name()), withLabels))));
    return row;
  }

  private Object shown(FakeField field, Object value, boolean withLabels) {
    if (value instanceof List<?> list) {
      return list.stream().map(element -> shown(field, element, withLabels)).toList();
    }
    if (value == null || field.target().isEmpty()) {
      return value == null
          ? null
          : (withLabels ? field.options() : Map.<String, String>of())
              .getOrDefault(value.toString(), value.toString());
    }
    Map<String, Object> target =
        (field.target().equals("_user") ? users : customers).records().get(value);
    return TestServer.object(
            "_id", value, "_name", target.get("_name"), "_email", target.get("_email"))
        .retain(
            ((DataType.Struct) type(field)).members().stream().map(DataType.Member::name).toList());
  }

  private static DataType type(FakeField field) {
    return switch (field.type()) {
      case "bigint" -> Scalar.BIGINT;
      case "decimal" -> new DataType.Decimal(10);
      case "number" -> Scalar.DOUBLE;
      case "boolean" -> Scalar.BOOLEAN;
      case "date" -> Scalar.DATE;
      case "dateTime" -> Scalar.TIMESTAMPTZ;
      case "lookup" ->
          DataType.Struct.of(
              column("_id", Scalar.BIGINT),
              column(field.target().equals("_user") ? "_email" : "_name", Scalar.VARCHAR));
      default -> Scalar.VARCHAR;
    };
  }

  private static Object orNull(Random random, Object value) {
    return random.nextInt(7) == 0 ? null : value;
  }
}
