package io.recordsmcp.source.files;

import io.recordsmcp.config.Section;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.text.Json;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.node.ObjectNode;

/** {@code type: files}: a table file, or a folder of them. */
public final class FilesSourceType implements SourceType {
  @Override
  public String name() {
    return "files";
  }

  @Override
  public Source create(String sourceName, Section settings, Context context) {
    settings.allowOnly(
        "type", "path", "date_order", "decimal_mark", "encoding", "header_row", "files");
    Path path = settings.file("path");
    if (!Files.isDirectory(path) && !Files.isRegularFile(path)) {
      throw settings.invalid("path", "there is no file or folder " + path + ".");
    }
    return new FilesSource(
        path, FileSettings.of(settings, context.zone()), context.store(), context.files());
  }

  @Override
  public Map<String, ObjectNode> fromEnvironment(Set<String> variables) {
    return variables.contains("RECORDS_MCP_FILES")
        ? Map.of("local", Json.object().put("path", "${RECORDS_MCP_FILES}"))
        : Map.of();
  }
}
