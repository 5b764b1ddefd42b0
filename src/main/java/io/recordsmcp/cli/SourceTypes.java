package io.recordsmcp.cli;

import static java.util.stream.Collectors.toSet;

import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.config.ConfigurationFile;
import io.recordsmcp.config.CopySettings;
import io.recordsmcp.config.Section;
import io.recordsmcp.kit.VendorSource;
import io.recordsmcp.kit.verify.VerifiedSource;
import io.recordsmcp.source.adobe.AdobeSourceType;
import io.recordsmcp.source.caoliao.CaoliaoSourceType;
import io.recordsmcp.source.feishu.apaas.ApaasSourceType;
import io.recordsmcp.source.feishu.base.BaseSourceType;
import io.recordsmcp.source.feishu.search.ConnectorSourceType;
import io.recordsmcp.source.files.DemoSourceType;
import io.recordsmcp.source.files.FilesSourceType;
import io.recordsmcp.source.views.ViewsSourceType;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Spelling;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.node.ObjectNode;

/** Every value of {@code type:}. A new source takes one line here. */
public final class SourceTypes {
  public static final List<SourceType> ALL =
      List.of(
          new ApaasSourceType(),
          new BaseSourceType(),
          new ConnectorSourceType(),
          new AdobeSourceType(),
          new CaoliaoSourceType(),
          new FilesSourceType(),
          new ViewsSourceType(),
          new DemoSourceType());

  private static final String PUSHDOWN = "pushdown";

  private SourceTypes() {}

  public static List<NamedSource> create(
      List<SourceType> types, Map<String, Section> sections, SourceType.Context context) {
    return sections.entrySet().stream()
        .map(entry -> create(types, entry.getKey(), entry.getValue(), context))
        .toList();
  }

  /**
   * The configuration's sources; with none, those of the variables; with none of those, the demo.
   */
  static List<NamedSource> configured(
      Map<String, Section> fromFile, Map<String, String> environment, SourceType.Context context) {
    boolean inBundle = BundleSources.isBundle(environment);
    Map<String, Section> sections = fromFile;
    if (inBundle) {
      sections = BundleSources.merge(fromFile, environment);
    } else if (fromFile.isEmpty()) {
      sections = describedBy(setVariables(environment), environment);
    }
    return create(
        inBundle ? BundleSources.types() : ALL,
        sections.isEmpty()
            ? Map.of("demo", ConfigurationFile.of(Json.object().put("type", "demo"), environment))
            : sections,
        context);
  }

  static Set<String> setVariables(Map<String, String> environment) {
    return environment.keySet().stream()
        .filter(name -> !environment.getOrDefault(name, "").isBlank())
        .collect(toSet());
  }

  /** The sources that these of the vendors' usual variables describe. */
  static Map<String, Section> describedBy(Set<String> variables, Map<String, String> environment) {
    ObjectNode sources = Json.object();
    for (SourceType type : ALL) {
      type.fromEnvironment(variables)
          .forEach((name, settings) -> sources.set(name, settings.put("type", type.name())));
    }

    Section section =
        ConfigurationFile.of(Json.object().set("sources", sources), environment).section("sources");
    Map<String, Section> sections = new LinkedHashMap<>();
    section.keys().forEach(name -> sections.put(name, section.section(name)));
    return sections;
  }

  private static NamedSource create(
      List<SourceType> types, String name, Section settings, SourceType.Context context) {
    List<String> known = types.stream().map(SourceType::name).toList();
    String typed =
        settings
            .optionalText("type")
            .orElseThrow(
                () ->
                    settings.invalid(
                        "type", "a value is required: " + String.join(", ", known) + "."));
    SourceType type =
        types.stream()
            .filter(candidate -> candidate.name().equals(typed))
            .findFirst()
            .orElseThrow(
                () ->
                    settings.invalid(
                        "type",
                        "unknown type %s.%s Types: %s."
                            .formatted(
                                typed,
                                Spelling.didYouMean(typed, known),
                                String.join(", ", known))));
    if (!type.isRemote()) {
      return new NamedSource(name, type.name(), type.create(name, settings, context));
    }
    Source source =
        type.create(
            name,
            settings.without(PUSHDOWN).without(CopySettings.KEYS.toArray(String[]::new)),
            context);
    CopySettings copies = CopySettings.read(settings, context.zone());
    VerifiedSource.Settings verifying =
        new VerifiedSource.Settings(
            name, copies.owner(), settings.flag(PUSHDOWN, true), context.limits().scanRows());
    Source verified =
        source instanceof VendorSource vendor
            ? new VerifiedSource(vendor, verifying, context.store(), context.clock())
            : source;
    return new NamedSource(name, type.name(), verified).with(copies);
  }
}
