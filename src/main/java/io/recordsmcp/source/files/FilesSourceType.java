package io.recordsmcp.source.files;

import io.recordsmcp.config.Section;
import io.recordsmcp.source.files.cell.Conventions;
import io.recordsmcp.source.files.cell.DateOrder;
import io.recordsmcp.source.files.cell.DecimalMark;
import io.recordsmcp.source.files.format.ReadSettings;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/** {@code type: files}: a table file, or a folder of them. */
public final class FilesSourceType implements SourceType {
  @Override
  public String name() {
    return "files";
  }

  @Override
  public Source create(String sourceName, Section settings, Context context) {
    settings.allowOnly("type", "path", "date_order", "decimal_mark", "encoding", "header_row");
    Path path = settings.file("path");
    if (!Files.isDirectory(path) && !Files.isRegularFile(path)) {
      throw settings.invalid("path", "there is no file or folder " + path + ".");
    }
    Conventions conventions =
        new Conventions(
            context.zone(),
            choice(settings, "date_order", DateOrder.values()),
            choice(settings, "decimal_mark", DecimalMark.values()),
            Conventions.Hint.NONE);
    return new FilesSource(
        path,
        new ReadSettings(
            conventions, encoding(settings), settings.integer("header_row", 0, 10_000)),
        context.store());
  }

  @Override
  public Map<String, ObjectNode> fromEnvironment(Set<String> variables) {
    return variables.contains("RECORDS_MCP_FILES")
        ? Map.of("local", Json.object().put("path", "${RECORDS_MCP_FILES}"))
        : Map.of();
  }

  private static <E extends Enum<E>> Optional<E> choice(Section settings, String key, E[] values) {
    List<String> names = Stream.of(values).map(value -> Texts.fold(value.name())).toList();
    Optional<Integer> index =
        settings.optionalText(key).map(text -> names.indexOf(Texts.fold(text)));
    if (index.isPresent() && index.get() < 0) {
      throw settings.invalid(key, "expected " + String.join(" or ", names) + ".");
    }
    return index.map(found -> values[found]);
  }

  private static Optional<Charset> encoding(Section settings) {
    try {
      return settings.optionalText("encoding").map(Charset::forName);
    } catch (IllegalArgumentException unknown) {
      throw settings.invalid("encoding", "expected a name such as GB18030, Big5 or windows-1252.");
    }
  }
}
