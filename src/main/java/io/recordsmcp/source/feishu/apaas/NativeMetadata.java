package io.recordsmcp.source.feishu.apaas;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.SOURCE_REFUSED;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Spelling;
import java.util.ArrayList;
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

/**
 * Learns objects, types, options and lookup targets from aPaaS's own API. What that refuses or
 * leaves out is learned from records.
 */
final class NativeMetadata implements ApaasMetadata {
  private static final String USERS = "_user";

  /**
   * All objects' fields, shared by the summaries of one listing.
   *
   * @param refused whether the list itself was refused
   */
  private record Listed(Map<String, List<ApaasField>> fields, boolean refused) implements Handle {}

  private final NativeClient api;
  private final List<String> chosen;
  private final SampledMetadata sampled;
  private volatile boolean listsAll = true;

  /** With chosen objects, only those are offered. */
  NativeMetadata(NativeClient api, List<String> chosen, SampledMetadata sampled) {
    this.api = api;
    this.sampled = sampled;
    this.chosen = chosen;
  }

  @Override
  public boolean listsFields() {
    return listsAll;
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    Map<String, JsonNode> objects = new LinkedHashMap<>();
    Optional<List<JsonNode>> list =
        chosen.isEmpty()
            ? Optional.of(api.objects(call))
            : RecordsException.unlessRefused(() -> api.objects(call));
    list.orElse(List.of())
        .forEach(object -> objects.put(Json.text(object.path("apiName")), object));
    List<String> offered = chosen.isEmpty() ? List.copyOf(objects.keySet()) : chosen;
    List<String> lacking =
        Stream.concat(offered.stream(), Stream.of(USERS))
            .distinct()
            .filter(
                name -> !objects.containsKey(name) || objects.get(name).path("fields").isEmpty())
            .toList();
    List<Optional<JsonNode>> fetched =
        Workers.map(
            lacking, 4, call, name -> RecordsException.unlessRefused(() -> api.object(name, call)));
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
    listsAll =
        offered.stream()
            .allMatch(
                name ->
                    fields.containsKey(name)
                        && fields.get(name).stream().noneMatch(NativeMetadata::isUnsettled)
                        && sampled.configuredFields(name).isEmpty());
    Listed listed = new Listed(Map.copyOf(fields), list.isEmpty());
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
    Listed listed = (Listed) object.handle();
    List<ApaasField> given = listed.fields().get(object.name());
    if (given == null) {
      return fromRecordsAlone(object, listed, call);
    }
    List<ApaasField> fields =
        new ArrayList<>(
            Workers.map(given, 4, call, field -> withOptions(object.name(), field, call)));
    List<String> fallbacks = new ArrayList<>();
    if (listed.refused()) {
      fallbacks.add("the metadata API refuses to list objects, so each is asked for by name.");
    }
    if (!fields.equals(given)) {
      fallbacks.add(
          "the metadata API leaves options out of an object, so each field is asked for them.");
    }
    List<String> names = fields.stream().map(ApaasField::name).toList();
    if (fields.stream().anyMatch(NativeMetadata::isUnsettled)
        || !names.containsAll(sampled.configuredFields(object.name()))) {
      ApaasObject learned = sampled.describe(object, call);
      fields.replaceAll(
          field ->
              learned.fields().stream()
                  .filter(other -> isUnsettled(field) && other.name().equals(field.name()))
                  .findFirst()
                  .orElse(field));
      learned.fields().stream()
          .filter(
              field -> !names.contains(field.name()) && !learned.presumed().contains(field.name()))
          .forEach(fields::add);
      fallbacks.add(
          "the metadata API leaves out some fields, types or options, so they are learned from"
              + " records.");
      fallbacks.addAll(learned.fallbacks());
    }
    List<String> notes = List.of("Which fields Feishu's search index holds is unknown.");
    return new ApaasObject(
        object.name(),
        object.label(),
        fields,
        Optional.empty(),
        listed.fields(),
        Set.of(),
        true,
        notes,
        fallbacks);
  }

  private ApaasObject fromRecordsAlone(ObjectSummary object, Listed listed, Call call) {
    ApaasObject learned;
    try {
      learned = sampled.describe(object, call);
    } catch (RecordsException e) {
      if (e.code() != INVALID_REQUEST || listed.refused()) {
        throw e;
      }
      throw new RecordsException(
          SOURCE_REFUSED,
          "Feishu's metadata has no object %s.%s Mend objects in the configuration."
              .formatted(
                  object.name(),
                  Spelling.didYouMean(object.name(), new TreeSet<>(listed.fields().keySet()))));
    }
    List<String> fallbacks =
        Stream.concat(
                Stream.of(
                    "the metadata API refuses this object or gives no fields, so they are learned"
                        + " from records. Check the metadata credentials."),
                learned.fallbacks().stream())
            .toList();
    return new ApaasObject(
        learned.name(),
        learned.label(),
        learned.fields(),
        learned.searchFields(),
        listed.fields(),
        learned.presumed(),
        learned.complete(),
        learned.notes(),
        fallbacks);
  }

  /** An object's reply may leave out the options that the field's own has. */
  private ApaasField withOptions(String object, ApaasField field, Call call) {
    return field.kind() == FieldKind.OPTION && !field.options().all()
        ? RecordsException.unlessRefused(() -> field(api.field(object, field.name(), call)))
            .filter(own -> own.options().all())
            .orElse(field)
        : field;
  }

  /** A choice without its options, or a field for which no type was named at all. */
  private static boolean isUnsettled(ApaasField field) {
    return field.kind() == FieldKind.OPTION
        ? field.certain() && !field.options().all()
        : field.kind() == FieldKind.DIGITS;
  }

  private static ApaasField field(JsonNode described) {
    String name = Json.text(described.path("apiName"));
    String label = MultilingualText.text(described.path("label"));
    JsonNode settings = described.path("type").path("settings");
    ApaasField system = ApaasField.SYSTEM.get(name);
    if (system != null && !name.equals("_name")) {
      return system.withLabel(label);
    }
    String type = Json.text(described.path("type").path("name"));
    if (type.isEmpty() || type.equalsIgnoreCase("string")) {
      return ApaasField.guessed(name, label, FieldKind.DIGITS, false);
    }
    boolean isLong =
        settings.path("multiline").asBoolean(false) || settings.path("encrypted").asBoolean(false);
    Optional<FieldKind> kind =
        FieldKind.named(type)
            .map(named -> named == FieldKind.TEXT && isLong ? FieldKind.LONG_TEXT : named);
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
        new ApaasField.Options(Collections.unmodifiableMap(options), !options.isEmpty()),
        target);
  }
}
