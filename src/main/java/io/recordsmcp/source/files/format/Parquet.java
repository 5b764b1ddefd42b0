package io.recordsmcp.source.files.format;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.source.files.format.ParsedTable.Column;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.FileQueries;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Row;
import io.recordsmcp.store.Store;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.SqlText;
import java.io.EOFException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.StringNode;

/** Reads Parquet through DuckDB, in the engine's process. */
record Parquet(FileQueries queries, Store store) {

  private static final Pattern UNSUPPORTED =
      Pattern.compile(
          "(?i)only supported|unsupported|not supported|not implemented|encrypted|should only be");

  ParsedTable analyze(Path file, ZoneId zone) throws IOException {
    String path = pattern(file);
    String from = from(file);
    if (number("SELECT count(*) FROM glob(" + path + ")") != 1) {
      throw new UnreadableFileException(
          "its name holds a character that cannot be used. Rename it.");
    }
    String chunks = " FROM parquet_metadata(" + path + ")";
    long rowCount = number("SELECT count(*) FROM " + from);
    // A row group without rows may state any size.
    long bytes =
        number(
            "SELECT least(coalesce(sum(total_uncompressed_size), 0), 9e18)::BIGINT"
                + chunks
                + " WHERE row_group_num_rows > 0");
    FileLimit.UNPACKED_BYTES.check(bytes);
    List<String> written = new ArrayList<>();
    List<String> stored = new ArrayList<>();
    try (FileQueries.Cursor described = queries.open("FROM (DESCRIBE FROM " + from + ")")) {
      for (Row column = next(described); column != null; column = next(described)) {
        written.add(String.valueOf(column.get(0)));
        stored.add(String.valueOf(column.get(1)));
        FileLimit.COLUMNS.check(written.size());
      }
    }
    SplitIntegers split =
        number("SELECT count(*)" + chunks + " WHERE type LIKE 'INT%' AND encodings LIKE '%SPLIT%'")
                == 0
            ? null
            : new SplitIntegers(file, stored);
    List<ParquetType> types = new ArrayList<>();
    List<Column> columns = new ArrayList<>();
    List<String> selected = new ArrayList<>();
    for (String name : ColumnNames.of(written)) {
      int index = columns.size();
      ParquetType type = type(written.get(index), stored.get(index), zone);
      types.add(type);
      selected.add(type.select(split == null ? "#" + (index + 1) : split.column(index)));
      columns.add(new Column(name, type.type(), List.of(), type.note(), ""));
    }
    String select = "SELECT " + String.join(", ", selected) + " FROM ";
    ParsedTable.Opener rows =
        () -> {
          SplitIntegers.Copy copy = split == null ? null : split.copy(store);
          return new ParquetRows(
              queries.open(select + from(copy == null ? file : copy.path())), types, copy);
        };
    return new ParsedTable(columns, rowCount, List.of(), List.of(), rows)
        .with(split == null ? bulk(from, types, bytes) : Optional.empty());
  }

  private static Optional<ParsedTable.Bulk> bulk(String from, List<ParquetType> types, long bytes) {
    List<String> names = IntStream.range(0, types.size()).mapToObj(index -> "c" + index).toList();
    List<String> values =
        IntStream.range(0, types.size())
            .mapToObj(index -> types.get(index).cast().map(cast -> cast.apply(names.get(index))))
            .flatMap(Optional::stream)
            .toList();
    return Optional.of(
            new ParsedTable.Bulk(from + " t(" + String.join(", ", names) + ")", values, bytes))
        .filter(bulk -> values.size() == types.size());
  }

  private static ParquetType type(String name, String sql, ZoneId zone) {
    ParquetType type = ParquetType.parse(sql, zone);
    return name.equalsIgnoreCase(ObjectSchema.ID) && type.type() != Scalar.BIGINT
        ? ParquetType.TEXT
        : type;
  }

  /** DuckDB takes every path as a glob. The URI keeps a Chinese name whole under LANG=C. */
  static String pattern(Path file) {
    String path = File.separatorChar == '/' ? file.toUri().getPath() : file.toString();
    return SqlText.pathPattern(path);
  }

  private long number(String sql) throws IOException {
    try (FileQueries.Cursor rows = queries.open(sql)) {
      Row row = next(rows);
      if (row == null || !(row.get(0) instanceof Long number)) {
        throw new EOFException();
      }
      return number;
    }
  }

  private static String from(Path file) {
    return "read_parquet(%s, hive_partitioning = false)".formatted(pattern(file));
  }

  private static @Nullable Row next(FileQueries.Cursor rows) throws IOException {
    try {
      return rows.next();
    } catch (IOException e) {
      String words = String.valueOf(e.getMessage());
      if (words.startsWith("Out of Memory")) {
        throw new UnreadableFileException(
            ErrorCode.LIMIT_EXCEEDED,
            "a row group needs more than limits.engine_megabytes. Write it with smaller ones.");
      }
      if (UNSUPPORTED.matcher(words).find()) {
        throw new UnreadableFileException(
            "DuckDB, which reads Parquet here, does not support its encoding, compression or"
                + " encryption. Write it again with the usual settings.");
      }
      throw e;
    }
  }

  private static final class ParquetRows implements ParsedTable.Rows {
    private final FileQueries.Cursor cursor;
    private final List<ParquetType> types;
    private final SplitIntegers.@Nullable Copy temporary;
    private @Nullable Row row;

    ParquetRows(
        FileQueries.Cursor cursor,
        List<ParquetType> types,
        SplitIntegers.@Nullable Copy temporary) {
      this.cursor = cursor;
      this.types = types;
      this.temporary = temporary;
    }

    @Override
    public boolean next() throws IOException {
      row = Parquet.next(cursor);
      return row != null;
    }

    @Override
    public @Nullable Object value(int column) {
      ParquetType type = types.get(column);
      return requireNonNull(row).get(column) instanceof String text
          ? type.read(type.isNested() ? Json.tryParse(text) : StringNode.valueOf(text))
          : null;
    }

    @Override
    public void close() throws IOException {
      cursor.close();
      if (temporary != null) {
        temporary.close();
      }
    }
  }
}
