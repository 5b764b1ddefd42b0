package io.recordsmcp.render;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.spi.UniqueNames;
import io.recordsmcp.text.Json;
import io.recordsmcp.upstream.Request;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The JSON answer as a schema.org ItemList that expands offline and keeps every field. */
final class JsonLdLayout implements Layout {
  private static final String OURS = "urn:records-mcp:";
  private static final String FIELDS = OURS + "field:";
  private static final String SCHEMA_ORG = "https://schema.org/";
  private static final String XSD = "http://www.w3.org/2001/XMLSchema#";
  private static final String LIST = "ItemList";
  private static final String ITEMS = "itemListElement";
  private static final Pattern FIT_FOR_AN_IRI = Pattern.compile("[\\p{L}\\p{N}_.-]+");

  private final Answer answer;
  private final JsonLayout json;
  private final Map<String, String> keys = new HashMap<>();

  JsonLdLayout(Answer answer) {
    this.answer = answer;
    this.json = new JsonLayout(answer.columns());
    UniqueNames taken = new UniqueNames();
    answer.columns().forEach(column -> keys.put(column.name(), taken.claim(term(column.name()))));
  }

  @Override
  public int shortValue() {
    return json.shortValue();
  }

  @Override
  public String entry(Answer.Entry entry, Truncator truncator) {
    ObjectNode node = Json.object();
    entry
        .record()
        .ifPresent(
            uri ->
                node.put("@id", uri.toString())
                    .put(
                        "@type",
                        OURS + "object:" + Request.encode(uri.source() + "." + uri.object())));
    Optional<JsonNode> vendorsOwn = entry.vendorsOwn().filter(truncator::admits);
    if (vendorsOwn.isPresent()) {
      return withInlineContext((ObjectNode) vendorsOwn.get().deepCopy(), entry).toString();
    }
    json.row(entry, truncator)
        .properties()
        .forEach(field -> node.set(keys.get(field.getKey()), field.getValue()));
    return node.toString();
  }

  @Override
  public String document(Frame frame, List<String> entries) {
    ObjectNode document = Json.object();
    ObjectNode context =
        document
            .putObject("@context")
            .put("@version", 1.1)
            .put("@vocab", OURS)
            .put(LIST, SCHEMA_ORG + LIST);
    context
        .putObject(ITEMS)
        .put("@id", SCHEMA_ORG + ITEMS)
        .put("@container", "@list")
        .set("@context", fieldContext());
    return document.put("@type", LIST).setAll(json.envelope(frame, ITEMS, entries)).toString();
  }

  private ObjectNode fieldContext() {
    ObjectNode context = Json.object().put("@vocab", FIELDS);
    for (Answer.Column column : answer.columns()) {
      String key = requireNonNull(keys.get(column.name()));
      Optional<String> type = valueType(column);
      if (type.isPresent()
          || !FIT_FOR_AN_IRI.matcher(key).matches()
          || List.of(LIST, ITEMS).contains(key)) {
        ObjectNode definition =
            context.putObject(key).put("@id", FIELDS + Request.encode(column.name()));
        type.ifPresent(iri -> definition.put("@type", iri));
      }
    }
    return context;
  }

  /**
   * Nested values stay JSON: as nodes they would lose their order, their nulls and any key that
   * starts with @.
   */
  private Optional<String> valueType(Answer.Column column) {
    List<Object> values =
        answer.entries().stream()
            .filter(entry -> entry.vendorsOwn().isEmpty())
            .flatMap(entry -> Stream.ofNullable(entry.values().get(column.name())))
            .toList();
    if (values.stream().anyMatch(ValueFormatter::isNested)) {
      return Optional.of("@json");
    }
    if (!values.isEmpty() && values.stream().allMatch(Instant.class::isInstance)) {
      return Optional.of(XSD + "dateTime");
    }
    return Optional.of(XSD + "date")
        .filter(date -> !values.isEmpty() && values.stream().allMatch(LocalDate.class::isInstance));
  }

  /** A key that looks like a keyword or an IRI cannot be given a meaning of ours. */
  private static String term(String name) {
    return name.isEmpty()
        ? "_"
        : name.replaceFirst("^@", "%40").replace(":", "%3A").replace("/", "%2F");
  }

  private static ObjectNode withInlineContext(ObjectNode record, Answer.Entry entry) {
    record.findParents("@context").forEach(JsonLdLayout::inlineRemoteContexts);
    record.putIfAbsent("@context", Json.object().put("@vocab", SCHEMA_ORG));
    entry
        .record()
        .ifPresent(
            uri ->
                record
                    .put("@id", uri.toString())
                    .put(FIELDS + "_object", uri.source() + "." + uri.object())
                    .put(FIELDS + "_id", uri.id()));
    return record;
  }

  /** A processor would fetch a context that is given as a URL. Vendors mean schema.org by it. */
  private static void inlineRemoteContexts(JsonNode owner) {
    JsonNode given = owner.path("@context");
    ObjectNode inline = Json.object().put("@vocab", SCHEMA_ORG);
    (given.isArray() ? given.valueStream() : Stream.of(given))
        .filter(JsonNode::isObject)
        .forEach(part -> inline.setAll((ObjectNode) part));
    ((ObjectNode) owner).set("@context", inline);
    owner
        .propertyStream()
        .filter(member -> !member.getKey().equals("@context"))
        .flatMap(member -> member.getValue().findParents("@context").stream())
        .forEach(JsonLdLayout::inlineRemoteContexts);
  }
}
