package io.recordsmcp.source.feishu.apaas.metadata;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;
import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.feishu.apaas.client.ApaasClient;
import io.recordsmcp.source.feishu.apaas.client.FilterExpression;
import io.recordsmcp.source.feishu.apaas.metadata.ApaasObject.OwnedField;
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
import java.util.function.Supplier;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Learns an object's fields from the gateway, which cannot describe one: names from one whole
 * record, types and labels from a search that selects them, and from a sample what neither tells,
 * such as whether a choice takes several values.
 */
public final class SampledMetadata implements ApaasMetadata {
  private static final int SAMPLE = 50;
  private static final int MOST_SELECTED = 250;
  private static final int MOST_EXTRA_PROBES = 8;
  private static final List<String> ID_ONLY = List.of(ObjectSchema.ID);

  private final ApaasClient api;
  private final List<String> objects;

  public SampledMetadata(ApaasClient api, List<String> objects) {
    this.api = api;
    this.objects = objects;
  }

  @Override
  public boolean listsFields() {
    return false;
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    return objects.stream().map(name -> ObjectSummary.of(name, "", Handle.NONE)).toList();
  }

  @Override
  public ApaasObject describe(ObjectSummary summary, Call call) {
    String object = summary.name();
    Optional<JsonNode> record =
        sample(object, ID_ONLY, Optional.empty(), 1, call).stream()
            .findFirst()
            .map(first -> api.wholeRecord(object, Json.text(first.path(ObjectSchema.ID)), call));
    Set<String> names = new LinkedHashSet<>(ID_ONLY);
    record.ifPresent(found -> names.addAll(found.propertyNames()));

    JsonNode described = searchMetadata(object, List.copyOf(names), record, call);
    Map<String, JsonNode> typed = new LinkedHashMap<>();
    described.path("fields").forEach(field -> typed.put(Json.text(field.path("api_name")), field));
    names.addAll(typed.keySet());
    names.remove("");
    Set<String> presumed =
        new TreeSet<>(record.isPresent() ? Set.of() : ApaasField.SYSTEM.keySet());
    presumed.removeAll(names);
    names.addAll(presumed);

    Function<String, JsonNode> metadata =
        name -> typed.getOrDefault(name, MissingNode.getInstance());
    List<JsonNode> records = new ArrayList<>(record.stream().toList());
    if (record.isPresent()) {
      sampleUnsettled(object, names, metadata, records, call);
    }
    List<ApaasField> fields =
        names.stream()
            .map(name -> FieldSample.of(name, metadata.apply(name), records).field())
            .toList();
    JsonNode indexed = described.path("object").path("settings").path("allow_search_fields");
    return new ApaasObject(
        object,
        MultilingualText.text(described.path("object").path("label")),
        fields,
        indexed.isArray()
            ? Optional.of(indexed.valueStream().map(Json::text).toList())
            : Optional.empty(),
        Map.of(),
        presumed,
        List.of(
            record.isPresent()
                ? "Fields were learned from one record. Whole lists of options and the targets of"
                    + " lookups need metadata credentials."
                : "The object has no records, so its other fields are unknown without metadata"
                    + " credentials."));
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
          unlessRefused(() -> api.search(word, searched, 1, "", "SearchLayout", call).objects())
              .orElse(MissingNode.getInstance())
              .path(0);
      if (!described.path("fields").isEmpty()) {
        return described;
      }
    }
    return MissingNode.getInstance();
  }

  private void sampleUnsettled(
      String object,
      Set<String> names,
      Function<String, JsonNode> metadata,
      List<JsonNode> records,
      Call call) {
    Supplier<List<String>> unsettled =
        () ->
            names.stream()
                .filter(name -> FieldSample.of(name, metadata.apply(name), records).needsValues())
                .limit(MOST_SELECTED)
                .toList();
    List<String> wanted =
        names.stream()
            .filter(
                name -> FieldSample.of(name, metadata.apply(name), records).gainsFromMoreValues())
            .limit(MOST_SELECTED)
            .toList();
    if (wanted.isEmpty()) {
      return;
    }
    List<JsonNode> sample =
        unlessRefused(() -> sample(object, wanted, Optional.empty(), SAMPLE, call))
            .orElse(List.of());
    records.addAll(sample);
    for (String name :
        sample.size() < SAMPLE
            ? List.<String>of()
            : unsettled.get().stream().limit(MOST_EXTRA_PROBES).toList()) {
      FilterExpression filled =
          FilterExpression.isEmpty(
              List.of(
                  new OwnedField(object, ApaasField.guessed(name, "", FieldKind.SCALAR, false))),
              true);
      unlessRefused(() -> sample(object, List.of(name), Optional.of(filled), SAMPLE, call))
          .ifPresent(records::addAll);
    }
  }

  private List<JsonNode> sample(
      String object, List<String> select, Optional<FilterExpression> filter, int size, Call call) {
    // The newest records are the likeliest to have the newest fields.
    return api.query(
            object,
            select,
            filter,
            List.of(new SortKey(ObjectSchema.ID, true, false)),
            size,
            false,
            call)
        .records();
  }

  /**
   * A probe that Feishu refuses leaves types unknown. One that merely fails must not, or that would
   * be cached.
   */
  private static <T> Optional<T> unlessRefused(Supplier<T> probe) {
    try {
      return Optional.of(probe.get());
    } catch (RecordsException e) {
      if (List.of(INVALID_REQUEST, SOURCE_REFUSED, NOT_FOUND, LIMIT_EXCEEDED).contains(e.code())) {
        return Optional.empty();
      }
      throw e;
    }
  }
}
