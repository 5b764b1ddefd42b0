package io.recordsmcp.source.feishu.apaas;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;

import io.recordsmcp.config.Section;
import io.recordsmcp.source.Source;
import io.recordsmcp.source.SourceType;
import io.recordsmcp.source.feishu.FeishuGateway;
import io.recordsmcp.upstream.Upstream;
import io.recordsmcp.upstream.Verdict;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import tools.jackson.databind.node.ObjectNode;

public final class ApaasSourceType implements SourceType {
  private static final int BAD_PARAMETER = 2320001;
  private static final int FAILED_VALIDATION = 99992402;

  @Override
  public String name() {
    return "feishu-apaas";
  }

  @Override
  public Source create(String sourceName, Section settings, Context context) {
    settings.allowOnly(
        "type",
        "app_id",
        "app_secret",
        "namespace",
        "objects",
        "metadata",
        "base_url",
        "requests_per_second");
    Upstream gateway =
        FeishuGateway.connect(
            sourceName, settings, context, "app_engine:object.record:read", ApaasSourceType::judge);
    String namespace = settings.text("namespace");
    List<String> objects =
        settings.texts("objects").stream()
            .flatMap(Pattern.compile("[,\\s]+")::splitAsStream)
            .filter(name -> !name.isEmpty())
            .distinct()
            .toList();
    if (objects.isEmpty() && !settings.has("metadata")) {
      throw settings.invalid(
          "objects",
          "Feishu's gateway cannot list objects. Name them here, or add metadata credentials.");
    }
    RecordsApi records = new RecordsApi(gateway, namespace);
    Metadata metadata =
        settings.has("metadata")
            ? new NativeMetadata(
                NativeApi.connect(sourceName, settings.section("metadata"), namespace, context),
                objects)
            : new ProbedMetadata(records, objects);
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

  private static Optional<Verdict> judge(int code, String said) {
    String advice =
        "Check the names of the namespace, object and fields, and that the aPaaS app's admin has"
            + " granted this app access. ";
    return code == BAD_PARAMETER || code == FAILED_VALIDATION
        ? Optional.of(new Verdict.Refused(INVALID_REQUEST, advice + said))
        : Optional.empty();
  }
}
