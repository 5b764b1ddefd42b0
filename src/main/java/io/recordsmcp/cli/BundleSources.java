package io.recordsmcp.cli;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.config.ConfigurationException;
import io.recordsmcp.config.Section;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.spi.UniqueNames;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The sources of a desktop bundle: those of the configuration file, and those of the bundle's form,
 * which arrive as variables. A desktop host shows no start-up error, so a source with wrong
 * settings is disabled and says why in its answers.
 */
final class BundleSources {
  /**
   * A vendor's source is looked for even if the form has all but the variable that announces it.
   */
  private static final Set<String> ANNOUNCING = Set.of("FEISHU_APP_ID", "ADOBE_CLIENT_ID");

  private BundleSources() {}

  static boolean isBundle(Map<String, String> environment) {
    return Boolean.parseBoolean(environment.get("RECORDS_MCP_BUNDLE"));
  }

  static List<SourceType> types() {
    return SourceTypes.ALL.stream().<SourceType>map(DisablingType::new).toList();
  }

  /** A file may take its secrets from the form; those alone do not add a second source. */
  static Map<String, Section> merge(
      Map<String, Section> fromFile, Map<String, String> environment) {
    Set<String> filled = SourceTypes.setVariables(environment);
    List<String> notInFile =
        filled.stream()
            .filter(
                variable ->
                    fromFile.values().stream().noneMatch(source -> source.refersTo(variable)))
            .toList();
    Set<String> announced = new HashSet<>(filled);
    announced.addAll(ANNOUNCING);
    UniqueNames names = new UniqueNames();
    fromFile.keySet().forEach(names::claim);
    Map<String, Section> merged = new LinkedHashMap<>(fromFile);
    SourceTypes.describedBy(announced, environment)
        .forEach(
            (name, source) -> {
              if (notInFile.stream().anyMatch(source::refersTo)) {
                merged.put(names.claim(name), source);
              }
            });
    return merged;
  }

  private record DisablingType(SourceType type) implements SourceType {
    @Override
    public String name() {
      return type.name();
    }

    @Override
    public boolean isRemote() {
      return type.isRemote();
    }

    @Override
    public Source create(String sourceName, Section settings, Context context) {
      try {
        return type.create(sourceName, settings, context);
      } catch (ConfigurationException e) {
        return new DisabledSource(String.valueOf(e.getMessage()));
      }
    }
  }

  private record DisabledSource(String problem) implements Source {
    @Override
    public List<ObjectSummary> objects(Call call) {
      throw refusal();
    }

    @Override
    public ObjectSchema describe(ObjectSummary object, Call call) {
      throw refusal();
    }

    @Override
    public Scan plan(ScanRequest request) {
      throw refusal();
    }

    private RecordsException refusal() {
      return new RecordsException(
          ErrorCode.SOURCE_REFUSED,
          "This source is disabled. %s Correct that in the extension's settings or its configuration file, and restart the extension."
              .formatted(problem));
    }
  }
}
