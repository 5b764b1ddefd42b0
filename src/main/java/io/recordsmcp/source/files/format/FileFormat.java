package io.recordsmcp.source.files.format;

import io.recordsmcp.call.Call;
import io.recordsmcp.text.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The kinds of table file, known by their extensions. */
public enum FileFormat {
  CSV("csv"),
  TSV("tsv", "tab"),
  JSON("json"),
  JSON_LINES("jsonl", "ndjson"),
  /** An .xls file is listed so that its owner hears how to convert it. */
  WORKBOOK("xlsx", "xlsm", "xls"),
  PARQUET("parquet");

  /**
   * One of the tables in a file: a sheet, or a list in a JSON object.
   *
   * @param key how its format finds it; empty for the whole file
   */
  public record Part(String key, String name, boolean hidden) {
    public static final Part WHOLE = new Part("", "", false);
  }

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> extensions;

  FileFormat(String... extensions) {
    this.extensions = List.of(extensions);
  }

  public static Optional<FileFormat> ofExtension(String extension) {
    return Stream.of(values())
        .filter(format -> format.extensions.contains(Texts.fold(extension)))
        .findFirst();
  }

  public boolean hasParts() {
    return this == JSON || this == WORKBOOK;
  }

  /** Never empty. */
  public List<Part> parts(Path file, ReadSettings settings, Call call) throws IOException {
    List<Part> parts =
        switch (this) {
          case JSON ->
              JsonText.lists(content(file), settings, call).stream()
                  .map(list -> new Part(list, list.substring(1).replace('/', '_'), false))
                  .toList();
          case WORKBOOK -> Workbook.sheets(file, call);
          case CSV, TSV, JSON_LINES, PARQUET -> List.of();
        };
    return parts.isEmpty() ? List.of(Part.WHOLE) : parts;
  }

  public ParsedTable analyze(Path file, Part part, ReadSettings settings, Call call)
      throws IOException {
    return switch (this) {
      case CSV -> DelimitedText.analyze(content(file), ',', settings, call);
      case TSV -> DelimitedText.analyze(content(file), '\t', settings, call);
      case JSON, JSON_LINES -> JsonText.analyze(content(file), part.key(), settings, call);
      case WORKBOOK -> Workbook.analyze(file, part.key(), settings, call);
      case PARQUET -> Parquet.analyze(file, settings.conventions().zone());
    };
  }

  private static Content content(Path file) {
    return () -> Files.newInputStream(file, LinkOption.NOFOLLOW_LINKS);
  }
}
