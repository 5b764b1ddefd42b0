package io.recordsmcp.source.feishu.apaas.metadata;

import static io.recordsmcp.call.ErrorCode.NOT_FOUND;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.source.feishu.apaas.client.NativeClient;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Spelling;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** Learns objects, types, options and lookup targets from aPaaS's own API. */
public final class NativeMetadata implements ApaasMetadata {
  private static final String USERS = "_user";

  /** All objects' fields, shared by the summaries of one listing. */
  private record Listed(Map<String, List<ApaasField>> fields) implements Handle {}

  private final NativeClient api;
  private final List<String> chosen;

  /** With chosen objects, only those are offered. */
  public NativeMetadata(NativeClient api, List<String> chosen) {
    this.api = api;
    this.chosen = chosen;
  }

  @Override
  public boolean listsFields() {
    return true;
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    Map<String, JsonNode> objects = new LinkedHashMap<>();
    api.objects(call).forEach(object -> objects.put(Json.text(object.path("apiName")), object));
    List<String> offered = chosen.isEmpty() ? List.copyOf(objects.keySet()) : chosen;
    List<String> lacking =
        Stream.concat(offered.stream(), Stream.of(USERS))
            .distinct()
            .filter(
                name -> !objects.containsKey(name) || objects.get(name).path("fields").isEmpty())
            .toList();
    List<Optional<JsonNode>> fetched = Workers.map(lacking, 4, call, name -> fetch(name, call));
    IntStream.range(0, lacking.size())
        .forEach(
            index ->
                fetched.get(index).ifPresent(object -> objects.put(lacking.get(index), object)));

    Map<String, List<ApaasField>> fields = new HashMap<>();
    objects.forEach(
        (name, object) ->
            fields.put(
                name, object.path("fields").valueStream().map(NativeMetadata::field).toList()));
    fields.values().removeIf(List::isEmpty);
    Listed listed = new Listed(Map.copyOf(fields));
    return offered.stream()
        .map(
            name ->
                ObjectSummary.of(
                    name,
                    MultilingualText.text(
                        objects.getOrDefault(name, MissingNode.getInstance()).path("label")),
                    listed))
        .toList();
  }

  @Override
  public ApaasObject describe(ObjectSummary object, Call call) {
    Map<String, List<ApaasField>> all = ((Listed) object.handle()).fields();
    List<ApaasField> fields = all.get(object.name());
    if (fields == null) {
      throw new RecordsException(
          SOURCE_REFUSED,
          "Feishu's metadata has no object %s.%s Mend objects in the configuration."
              .formatted(
                  object.name(), Spelling.didYouMean(object.name(), new TreeSet<>(all.keySet()))));
    }
    List<String> notes = List.of("Which fields Feishu's search index holds is unknown.");
    return new ApaasObject(
        object.name(), object.label(), fields, Optional.empty(), all, Set.of(), notes);
  }

  private Optional<JsonNode> fetch(String name, Call call) {
    try {
      return Optional.of(api.object(name, call));
    } catch (RecordsException e) {
      if (e.code() == NOT_FOUND || e.code() == SOURCE_REFUSED) {
        return Optional.empty();
      }
      throw e;
    }
  }

  private static ApaasField field(JsonNode described) {
    String name = Json.text(described.path("apiName"));
    String label = MultilingualText.text(described.path("label"));
    JsonNode settings = described.path("type").path("settings");
    ApaasField system = ApaasField.SYSTEM.get(name);
    if (system != null && !name.equals("_name")) {
      return system.withLabel(label);
    }
    Optional<FieldKind> kind = FieldKind.named(Json.text(described.path("type").path("name")));
    if (kind.isEmpty()) {
      // A formula may say what it gives; Feishu is still not asked to filter on it.
      FieldKind result =
          FieldKind.named(Json.text(Json.firstOf(settings, "returnType", "return_type")))
              .orElse(FieldKind.SCALAR);
      return ApaasField.guessed(name, label, result, false);
    }
    Map<String, String> options = new LinkedHashMap<>();
    for (JsonNode option : Json.firstOf(settings, "optionList", "options")) {
      String apiName = Json.text(Json.firstOf(option, "apiName", "api_name"));
      String text = MultilingualText.text(option.path("label"));
      options.put(apiName, text.isEmpty() ? apiName : text);
    }
    boolean multiple =
        settings.path("multiple").asBoolean(false)
            && (kind.get() == FieldKind.OPTION
                || kind.get() == FieldKind.LOOKUP
                || kind.get() == FieldKind.REGION);
    String target =
        kind.get() == FieldKind.LOOKUP
            ? Json.text(Json.firstOf(settings, "objectAPIName", "objectApiName"))
            : "";
    return new ApaasField(
        name,
        label,
        kind.get(),
        multiple,
        true,
        new ApaasField.Options(Collections.unmodifiableMap(options), true),
        target);
  }
}
