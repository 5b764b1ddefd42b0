package io.recordsmcp.source.feishu.apaas;

import static java.util.stream.Collectors.toMap;

import io.recordsmcp.config.Section;
import io.recordsmcp.source.feishu.FeishuGateway;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.text.Spelling;
import io.recordsmcp.upstream.Upstream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import tools.jackson.databind.node.ObjectNode;

public final class ApaasSourceType implements SourceType {

  @Override
  public String name() {
    return "feishu-apaas";
  }

  @Override
  public boolean isRemote() {
    return true;
  }

  @Override
  public Source create(String sourceName, Section settings, Context context) {
    settings.allowOnly(
        "type",
        "app_id",
        "app_secret",
        "namespace",
        "objects",
        "fields",
        "metadata",
        "base_url",
        "requests_per_second");
    Upstream gateway =
        FeishuGateway.connect(
            sourceName, settings, context, "app_engine:object.record:read", ApaasClient.ERRORS);
    String namespace = settings.text("namespace");
    Section fields = settings.section("fields");
    List<String> named = names(settings, "objects");
    List<String> objects = named.isEmpty() && !settings.has("metadata") ? fields.keys() : named;
    for (String object : fields.keys()) {
      if (!objects.isEmpty() && !objects.contains(object)) {
        throw fields.invalid(object, "not one of objects." + Spelling.didYouMean(object, objects));
      }
    }
    if (objects.isEmpty() && !settings.has("metadata")) {
      throw settings.invalid(
          "objects",
          "Feishu's gateway cannot list objects. Name them here, or add metadata credentials.");
    }
    ApaasClient records = new ApaasClient(gateway, namespace);
    SampledMetadata sampled =
        new SampledMetadata(
            records,
            objects,
            fields.keys().stream()
                .collect(toMap(object -> object, object -> names(fields, object))));
    ApaasMetadata metadata =
        settings.has("metadata")
            ? new NativeMetadata(
                NativeClient.connect(sourceName, settings.section("metadata"), namespace, context),
                objects,
                sampled)
            : sampled;
    return new ApaasSource(records, metadata);
  }

  @Override
  public Map<String, ObjectNode> fromEnvironment(Set<String> variables) {
    Optional<ObjectNode> app = FeishuGateway.fromEnvironment(variables);
    if (app.isEmpty() || !variables.contains("FEISHU_NAMESPACE")) {
      return Map.of();
    }
    ObjectNode settings = app.get().put("namespace", "${FEISHU_NAMESPACE}");
    if (variables.contains("FEISHU_OBJECTS")) {
      settings.put("objects", "${FEISHU_OBJECTS}");
    }
    if (variables.contains("APAAS_CLIENT_ID")) {
      settings
          .putObject("metadata")
          .put("client_id", "${APAAS_CLIENT_ID}")
          .put("client_secret", "${APAAS_CLIENT_SECRET}");
    }
    return Map.of("feishu", settings);
  }

  private static List<String> names(Section settings, String key) {
    return settings.texts(key).stream()
        .flatMap(Pattern.compile("[,\\s]+")::splitAsStream)
        .filter(name -> !name.isEmpty())
        .distinct()
        .toList();
  }
}
