package io.recordsmcp.source.adobe;

import static io.recordsmcp.testing.ExpectedTable.column;

import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.text.Json;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** An invented Tags company: its resources, and which components each rule has. */
public final class Tags {
  public static final Instant START = Instant.parse("2026-01-05T00:00:00Z");

  private static final List<String> NAMES =
      List.of("Page Load", "page load", "Cart", "Cart Add", "Checkout's End", "加入购物车", "a", "%");

  private final List<ObjectNode> resources = new CopyOnWriteArrayList<>();
  private final Map<String, List<ObjectNode>> related = new ConcurrentHashMap<>();
  private final Random random = new Random(11);

  /** Two properties with revisions, deleted items, shared components and many equal times. */
  public static Tags company() {
    Tags tags = new Tags();
    List<ObjectNode> properties = List.of(tags.property("Shop"), tags.property("Blog"));
    List<ObjectNode> rules = new ArrayList<>();
    for (int number = 0; number < 230; number++) {
      ObjectNode rule =
          tags.revised(
              "rules",
              properties.get(number % 2),
              tags.pick(NAMES) + (number % 37 == 3 ? " Zephyr" : ""));
      attributes(rule).put("enabled", number % 5 > 0);
      if (number % 3 == 0) {
        attributes(rule).put("published_at", tags.time(90));
      }
      if (number % 4 == 0) {
        tags.snapshot(rule, 1 + number % 3);
      }
      if (number % 13 == 5) {
        delete(rule);
      } else {
        rules.add(rule);
      }
    }
    for (int number = 0; number < 9; number++) {
      ObjectNode rule = rules.get(number / 2);
      ObjectNode component =
          tags.component(
              rule, tags.pick(NAMES), Json.object().put("source", "s.eVar" + number + " = 1"));
      attributes(component).put("order", number % 3).put("rule_order", 50.5 - number);
      if (number % 4 == 0) {
        tags.link(rules.get(number / 2 + 2), component);
      }
    }
    for (int number = 0; number < 130; number++) {
      ObjectNode library = tags.add("libraries", properties.get(number % 2));
      attributes(library)
          .put("name", tags.pick(NAMES))
          .put("created_at", tags.time(1))
          .put("state", tags.pick(List.of("development", "submitted", "published")))
          .put("published_at", number % 2 == 0 ? null : tags.time(30));
    }
    return tags;
  }

  public List<ExpectedTable> expected() {
    List<DataType.Member> common =
        List.of(
            column("_id", Scalar.VARCHAR),
            column("name", Scalar.VARCHAR),
            column("property_id", Scalar.VARCHAR),
            column("published_at", Scalar.TIMESTAMPTZ),
            column("created_at", Scalar.TIMESTAMPTZ),
            column("updated_at", Scalar.TIMESTAMPTZ));
    return List.of(
        table("rules", live("rules"), common, column("enabled", Scalar.BOOLEAN)),
        table(
            "rules_history",
            all("rules"),
            common,
            column("origin_id", Scalar.VARCHAR),
            column("revision_number", Scalar.BIGINT),
            column("deleted_at", Scalar.TIMESTAMPTZ)),
        table(
            "rule_components",
            live("rule_components"),
            common,
            column("settings", Scalar.VARCHAR),
            column("order", Scalar.BIGINT),
            column("rule_order", Scalar.DOUBLE),
            column("rule_ids", new ListOf(Scalar.VARCHAR))),
        table("libraries", all("libraries"), common, column("state", Scalar.VARCHAR)));
  }

  public ObjectNode property(String name) {
    ObjectNode property = add("properties");
    attributes(property)
        .put("name", name)
        .put("platform", "web")
        .putArray("domains")
        .add("example.com");
    return property;
  }

  public ObjectNode add(String type) {
    String prefix =
        switch (type) {
          case "properties" -> "PR";
          case "rules" -> "RL";
          case "rule_components" -> "RC";
          case "libraries" -> "LB";
          default -> type.substring(0, 2).toUpperCase(Locale.ROOT);
        };
    ObjectNode resource =
        Json.object()
            .put("id", "%s%016x%016x".formatted(prefix, random.nextLong(), random.nextLong()))
            .put("type", type);
    attributes(resource).put("created_at", time(80)).put("updated_at", time(40));
    resources.add(resource);
    return resource;
  }

  public ObjectNode add(String type, ObjectNode property) {
    ObjectNode resource = add(type);
    relate(resource, "property", id(property));
    return resource;
  }

  /** The head of a resource that has revisions. */
  public ObjectNode revised(String type, ObjectNode property, String name) {
    ObjectNode head = add(type, property);
    attributes(head).put("name", name).put("revision_number", 0).putNull("deleted_at");
    relate(head, "origin", id(head));
    return head;
  }

  public ObjectNode snapshot(ObjectNode head, int revision) {
    ObjectNode snapshot = add(head.path("type").asString());
    attributes(snapshot).setAll(attributes(head)).put("revision_number", revision);
    return snapshot.set("relationships", head.path("relationships").deepCopy());
  }

  public ObjectNode component(ObjectNode rule, String name, JsonNode settings) {
    ObjectNode property = Json.object().put("id", relatedId(rule, "property"));
    ObjectNode component = revised("rule_components", property, name);
    attributes(component).put("settings", settings.toString());
    link(rule, component);
    return component;
  }

  public void link(ObjectNode rule, ObjectNode component) {
    related.computeIfAbsent(id(rule), id -> new ArrayList<>()).add(component);
    related.computeIfAbsent(id(component), id -> new ArrayList<>()).add(rule);
  }

  /** A rule's components, or a component's rules. */
  public List<ObjectNode> linkedTo(String id) {
    return related.getOrDefault(id, List.of());
  }

  public void remove(ObjectNode resource) {
    resources.remove(resource);
  }

  public List<ObjectNode> all(String type) {
    return resources.stream()
        .filter(resource -> resource.path("type").asString().equals(type))
        .toList();
  }

  public List<ObjectNode> live(String type) {
    return all(type).stream()
        .filter(resource -> attributes(resource).path("revision_number").asInt() == 0)
        .filter(resource -> !attributes(resource).hasNonNull("deleted_at"))
        .toList();
  }

  public static void delete(ObjectNode resource) {
    attributes(resource).put("deleted_at", "2026-06-01T00:00:00.000Z");
  }

  public static ObjectNode attributes(ObjectNode resource) {
    return resource.withObjectProperty("attributes");
  }

  public static String id(JsonNode resource) {
    return resource.path("id").asString();
  }

  /** As Reactor writes it, always with milliseconds. */
  public static String stamp(Instant time) {
    return time.toString().replaceFirst("(:\\d\\d)Z", "$1.000Z");
  }

  static void relate(ObjectNode resource, String relationship, String id) {
    resource
        .withObjectProperty("relationships")
        .putObject(relationship)
        .putObject("data")
        .put("id", id);
  }

  private static String relatedId(JsonNode resource, String relationship) {
    return Json.text(resource.at("/relationships/" + relationship + "/data/id"));
  }

  private ExpectedTable table(
      String name, List<ObjectNode> held, List<DataType.Member> common, DataType.Member... own) {
    List<DataType.Member> columns = Stream.concat(common.stream(), Arrays.stream(own)).toList();
    List<ObjectNode> rows = new ArrayList<>();
    for (ObjectNode resource : held) {
      ObjectNode values =
          attributes(resource)
              .deepCopy()
              .put("_id", id(resource))
              .put("property_id", relatedId(resource, "property"))
              .put("origin_id", relatedId(resource, "origin"))
              .set(
                  "rule_ids",
                  Json.array(linkedTo(id(resource)).stream().map(Tags::id).sorted().toList()));
      ObjectNode row = Json.object();
      columns.forEach(column -> row.set(column.name(), values.get(column.name())));
      rows.add(row);
    }
    return new ExpectedTable(name, columns, rows);
  }

  private String time(int choices) {
    return stamp(START.plusMillis(random.nextInt(choices) * 61_200_250L));
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
