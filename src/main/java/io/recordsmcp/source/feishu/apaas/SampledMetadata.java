package io.recordsmcp.source.feishu.apaas;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.feishu.apaas.ApaasClient.RecordPage;
import io.recordsmcp.source.feishu.apaas.ApaasObject.OwnedField;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.SortKey;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Learns an object's fields from the gateway, which cannot describe one: their {@link FieldNames},
 * types and labels from a search that selects them, and from a sample what neither tells, such as
 * whether a choice takes several values.
 */
final class SampledMetadata implements ApaasMetadata {
  private static final int SAMPLE = 50;
  private static final int MOST_SELECTED = 250;
  private static final int MOST_EXTRA_PROBES = 8;

  /** Above every ordinary number, and as text below all that start with 2 to 9. */
  private static final String LARGE_NUMBER = "1000000000000000000";

  private final ApaasClient api;
  private final List<String> objects;
  private final Map<String, List<String>> configuredFields;

  SampledMetadata(
      ApaasClient api, List<String> objects, Map<String, List<String>> configuredFields) {
    this.api = api;
    this.objects = objects;
    this.configuredFields = configuredFields;
  }

  @Override
  public boolean listsFields() {
    return false;
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    return objects.stream().map(name -> ObjectSummary.of(name, "", Handle.NONE)).toList();
  }

  List<String> configuredFields(String object) {
    return configuredFields.getOrDefault(object, List.of());
  }

  @Override
  public ApaasObject describe(ObjectSummary summary, Call call) {
    String object = summary.name();
    Sampler sampler = new Sampler(object, call);
    List<String> ids =
        sampler.newest(List.of(ObjectSchema.ID), List.of()).stream()
            .map(record -> Json.text(record.path(ObjectSchema.ID)))
            .toList();
    FieldNames learned = FieldNames.learn(api, object, ids, configuredFields(object), call);
    Set<String> names = new LinkedHashSet<>(learned.names());
    List<JsonNode> records = new ArrayList<>(learned.records());
    if (records.isEmpty() && !ids.isEmpty() && names.size() > 1) {
      records.addAll(sampler.newest(names.stream().limit(MOST_SELECTED).toList(), List.of()));
    }

    JsonNode described =
        searchMetadata(object, List.copyOf(names), records.stream().findFirst(), call);
    Map<String, JsonNode> typed = new LinkedHashMap<>();
    described.path("fields").forEach(field -> typed.put(Json.text(field.path("api_name")), field));
    names.addAll(typed.keySet());
    names.remove("");
    Set<String> presumed =
        new TreeSet<>(learned.names().size() > 1 ? Set.of() : ApaasField.SYSTEM.keySet());
    presumed.removeAll(names);
    Function<String, FieldSample> sampleOf =
        name -> FieldSample.of(name, typed.getOrDefault(name, MissingNode.getInstance()), records);
    if (!ids.isEmpty()) {
      sampleUnsettled(sampler, names, sampleOf, records);
    }
    Set<String> numbers =
        names.stream()
            .filter(name -> sampleOf.apply(name).mayBeNumbers())
            .limit(MOST_EXTRA_PROBES)
            .filter(sampler::comparesAsNumbers)
            .collect(toSet());
    List<ApaasField> fields =
        Stream.concat(names.stream(), presumed.stream())
            .map(name -> sampleOf.apply(name).field(numbers.contains(name)))
            .toList();

    List<String> fallbacks = new ArrayList<>(learned.fallbacks());
    if (!ids.isEmpty()
        && (typed.size() < names.size()
            || names.stream()
                .anyMatch(name -> sampleOf.apply(name).belies(numbers.contains(name))))) {
      fallbacks.add(
          "search names no type, or only \"string\", for some fields, so their values decide.");
    }
    if (fields.stream().anyMatch(ApaasField::lacksLabels)) {
      fallbacks.add(
          "options come as API names without labels, so a condition on a label says PARTIAL."
              + " Metadata credentials give the labels.");
    }
    JsonNode indexed = described.path("object").path("settings").path("allow_search_fields");
    boolean complete = learned.complete() || ids.isEmpty();
    return new ApaasObject(
        object,
        MultilingualText.text(described.path("object").path("label")),
        fields,
        indexed.isArray()
            ? Optional.of(indexed.valueStream().map(Json::text).toList())
            : Optional.empty(),
        Map.of(),
        presumed,
        complete,
        List.of(note(learned, ids.isEmpty())),
        fallbacks);
  }

  private static String note(FieldNames learned, boolean isEmpty) {
    if (learned.complete()) {
      return "Fields were learned from records. Whole lists of options and the targets of lookups"
          + " need metadata credentials.";
    }
    return (isEmpty
            ? "The object has no records, so its other fields are unknown"
            : "Feishu does not name all fields, so others may exist that are unknown")
        + " without metadata credentials or the key fields in the configuration.";
  }

  /**
   * Whether metadata comes without a keyword or without hits is unverified, so a word that must hit
   * is tried too.
   */
  private JsonNode searchMetadata(
      String object, List<String> names, Optional<JsonNode> record, Call call) {
    ObjectNode searched = Json.object().put("api_name", object).set("select", Json.array(names));
    Stream<String> knownWords =
        record.stream()
            .flatMap(
                found ->
                    Stream.concat(
                        Stream.of(found.path("_name")),
                        found
                            .propertyStream()
                            .filter(field -> !field.getKey().startsWith("_"))
                            .map(Map.Entry::getValue)
                            .filter(JsonNode::isString)))
            .map(value -> Texts.prefix(MultilingualText.text(value), 50))
            .filter(word -> !word.isBlank());
    for (String word : Stream.concat(Stream.of(""), knownWords).distinct().limit(3).toList()) {
      JsonNode described =
          RecordsException.unlessRefused(
                  () -> api.search(word, searched, 1, "", "SearchLayout", call).objects())
              .orElse(MissingNode.getInstance())
              .path(0);
      if (!described.path("fields").isEmpty()) {
        return described;
      }
    }
    return MissingNode.getInstance();
  }

  private static void sampleUnsettled(
      Sampler sampler,
      Set<String> names,
      Function<String, FieldSample> sampleOf,
      List<JsonNode> records) {
    List<String> wanted =
        names.stream()
            .filter(name -> sampleOf.apply(name).gainsFromMoreValues())
            .limit(MOST_SELECTED)
            .toList();
    if (wanted.isEmpty()) {
      return;
    }
    records.addAll(sampler.newestUnlessRefused(wanted, List.of()));
    for (String name :
        wanted.stream()
            .filter(name -> sampleOf.apply(name).needsValues())
            .limit(MOST_EXTRA_PROBES)
            .toList()) {
      records.addAll(
          sampler.newestUnlessRefused(
              List.of(name), List.of(FilterExpression.isEmpty(sampler.path(name), true))));
    }
  }

  /** Reads records of one object before anything is known of it. */
  private final class Sampler {
    private final String object;
    private final Call call;

    /** The newest records are the likeliest to have the newest fields. */
    private List<SortKey> order = List.of(new SortKey(ObjectSchema.ID, true, false));

    Sampler(String object, Call call) {
      this.object = object;
      this.call = call;
    }

    List<JsonNode> newest(List<String> select, List<FilterExpression> filter) {
      try {
        return read(select, filter);
      } catch (RecordsException e) {
        if (!e.mayBeRefusal() || order.isEmpty()) {
          throw e;
        }
        order = List.of();
        return read(select, filter);
      }
    }

    List<JsonNode> newestUnlessRefused(List<String> select, List<FilterExpression> filter) {
      return RecordsException.unlessRefused(() -> read(select, filter)).orElse(List.of());
    }

    /** Numbers and digits in a text field come alike, but Feishu compares them differently. */
    boolean comparesAsNumbers(String field) {
      FilterExpression below =
          FilterExpression.test(path(field), "lessThan", Json.MAPPER.stringNode(LARGE_NUMBER));
      FilterExpression above =
          FilterExpression.test(path(field), "greaterThan", Json.MAPPER.stringNode(LARGE_NUMBER));
      Predicate<FilterExpression> findsOneAboveAsText =
          filter ->
              newestUnlessRefused(List.of(field), List.of(filter)).stream()
                  .anyMatch(record -> Json.text(record.path(field)).compareTo(LARGE_NUMBER) > 0);
      // The second request shows that the filter is not simply ignored.
      return findsOneAboveAsText.test(below) && !findsOneAboveAsText.test(above);
    }

    List<OwnedField> path(String field) {
      return List.of(
          new OwnedField(object, ApaasField.guessed(field, "", FieldKind.SCALAR, false)));
    }

    /**
     * An empty page that promises more is a passing fault, and must not pass for an empty object.
     */
    private List<JsonNode> read(List<String> select, List<FilterExpression> filter) {
      RecordsQuery query = RecordsQuery.of(object, select, filter, order, SAMPLE);
      RecordPage page = api.query(query, call);
      return page.records().isEmpty() && page.hasMore().orElse(false)
          ? api.query(query, call).records()
          : page.records();
    }
  }
}
