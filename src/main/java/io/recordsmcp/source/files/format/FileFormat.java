package io.recordsmcp.source.files.format;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.FileQueries;
import io.recordsmcp.store.Store;
import io.recordsmcp.text.Texts;
import java.io.IOException;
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
  WORKBOOK("xlsx", "xlsm", "xls"),
  /** Some cannot be read, and are listed so that their owner hears how to convert them. */
  OTHER_SPREADSHEET(
      "ods",
      "ots",
      "fods",
      "xltx",
      "xltm",
      "xlt",
      "et",
      "xlsb",
      "numbers",
      "gnumeric",
      "sxc",
      "slk",
      "wk1",
      "wks",
      "qpw"),
  PARQUET("parquet");

  public static final String GZIP = ".gz";

  /**
   * One of the tables in a file: of a sheet, or a list in a JSON object.
   *
   * @param key unique in its file; empty for the whole file
   * @param name of the sheet or list
   * @param table 0 for the main table of a sheet or of delimited text, and from 1 for its others
   * @param title what stands above one of those others, or empty
   */
  public record Part(String key, String name, boolean hidden, int table, String title) {
    public static final Part WHOLE = new Part("", "", false);

    public Part(String key, String name, boolean hidden) {
      this(key, name, hidden, 0, "");
    }

    /** What a table adds to the name of its sheet or file. */
    public static String suffix(int table) {
      return table == 0 ? "" : "_table_" + (table + 1);
    }

    Part further(int index, String ownTitle) {
      return new Part(key + "/" + index, name, hidden, index, ownTitle);
    }
  }

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<String> extensions;

  FileFormat(String... extensions) {
    this.extensions = List.of(extensions);
  }

  /** By its extension. Text may be packed, as in orders.csv.gz. */
  public static Optional<FileFormat> ofFile(String name) {
    String folded = Texts.fold(name);
    return Stream.of(values())
        .filter(
            format ->
                format.extensions.stream()
                    .anyMatch(
                        extension ->
                            folded.endsWith("." + extension)
                                || (format.isText() && folded.endsWith("." + extension + GZIP))))
        .findFirst();
  }

  /** Whether its tables stand in sheets, or in delimited text. */
  public boolean hasCells() {
    return hasParts() && this != JSON;
  }

  public boolean hasParts() {
    return this != JSON_LINES && this != PARQUET;
  }

  /** Never empty. */
  public List<Part> parts(Path file, ReadSettings settings, Call call) throws IOException {
    List<Part> parts =
        switch (this) {
          case CSV, TSV -> DelimitedText.parts(Content.of(file), separator(), settings, call);
          case JSON ->
              JsonText.lists(Content.of(file), settings, call).stream()
                  .map(list -> new Part(list, list.substring(1).replace('/', '_'), false))
                  .toList();
          case WORKBOOK, OTHER_SPREADSHEET -> Workbooks.parts(file, settings, call);
          case JSON_LINES, PARQUET -> List.of();
        };
    return parts.isEmpty() ? List.of(Part.WHOLE) : parts;
  }

  public ParsedTable analyze(
      Path file, Part part, ReadSettings settings, FileQueries queries, Store store, Call call)
      throws IOException {
    return switch (this) {
      case CSV, TSV ->
          DelimitedText.analyze(Content.of(file), separator(), part.table(), settings, call);
      case JSON, JSON_LINES -> JsonText.analyze(Content.of(file), part.key(), settings, call);
      case WORKBOOK, OTHER_SPREADSHEET -> Workbooks.analyze(file, part, settings, call);
      case PARQUET -> new Parquet(queries, store).analyze(file, settings.conventions().zone());
    };
  }

  /**
   * What the top of a large file suggests of the whole. An IOException proves no fault of the file.
   */
  public Optional<PlainTable> fromTop(Path file, Part part, ReadSettings settings, Call call)
      throws IOException {
    return (this == CSV || this == TSV) && part.table() == 0
        ? DelimitedText.fromTop(new Content.OfFile(file), separator(), settings, call)
        : Optional.empty();
  }

  private boolean isText() {
    return this == CSV || this == TSV || this == JSON || this == JSON_LINES;
  }

  private char separator() {
    return this == TSV ? '\t' : ',';
  }
}
