package io.recordsmcp.source.files;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.source.files.Tables.Result;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.text.SqlText;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TableFilesPropertyTest {
  private static final List<String> SHARED_WORDS =
      List.of("pump", "a, b", "x; y", "5\" pipe", "two\nlines", "a|b", "it's");

  @TempDir Path folder;

  /** The first value of each is never null, and leaves no doubt about the column's spelling. */
  private record Column(String name, List<Object> values, Function<Object, String> spelling) {
    String cell(int row) {
      return values.get(row) == null ? "" : spelling.apply(values.get(row));
    }
  }

  @Test
  void howeverATableIsSavedItReadsBackTheSame() {
    Tables tables = new Tables(folder);
    for (int seed = 0; seed < 1_500; seed++) {
      Random random = new Random(Seeds.of(seed));
      String charset =
          pick(random, "UTF-8", "UTF-16", "x-UTF-16LE-BOM", "GBK", "GB18030", "windows-1252");
      List<Column> columns =
          columns(random, charset.startsWith("windows") ? "café Müller" : "一号空压机");
      String text = save(columns, random);

      Result table = tables.write("t.csv", text.getBytes(Charset.forName(charset))).read("t");

      String context = "seed %d, %s:%n%s".formatted(seed, charset, text);
      assertThat(table.fields()).as(context).hasSameSizeAs(columns);
      assertThat(table.caveats()).as(context).isEmpty();
      for (Column column : columns) {
        assertThat(table.schema().field(column.name())).as(context).isPresent();
        assertThat(table.column(column.name())).as(context).isEqualTo(column.values());
      }
    }
  }

  @Test
  void aDamagedFileIsReadOrRefusedClearly() throws IOException {
    Tables tables = new Tables(folder);
    byte[] json =
        "{\"data\":[{\"a\":1.5,\"b\":[\"2024-03-05\",null],\"c\":{\"d\":1e3}},{\"a\":2}]}"
            .getBytes(StandardCharsets.UTF_8);
    int read = 0;
    for (int seed = 0; seed < 1_500; seed++) {
      Random random = new Random(Seeds.of(seed));
      String extension = pick(random, "csv", "csv", "csv", "csv", "json", "json", "xlsx");
      List<Column> columns = columns(random, "一号");
      byte[] whole =
          switch (extension) {
            case "csv" -> save(columns, random).getBytes(StandardCharsets.UTF_8);
            case "json" -> json;
            default -> workbook(columns);
          };
      tables.write("t." + extension, damaged(whole, random));
      String name = tables.names().get(0);
      try {
        Result table = tables.read(name);
        assertThat(table.caveats())
            .as("seed %d", seed)
            .noneMatch(caveat -> caveat.contains("do not fit"));
        read++;
      } catch (RecordsException e) {
        assertThat(e.code())
            .as("seed %d", seed)
            .isIn(ErrorCode.SOURCE_REFUSED, ErrorCode.LIMIT_EXCEEDED);
        // "Damaged" is the message for an exception that nobody foresaw.
        assertThat(extension.equals("xlsx") || !e.getMessage().contains("damaged"))
            .as("seed %d: %s", seed, e.getCause())
            .isTrue();
      }
      Files.delete(folder.resolve("t." + extension));
    }
    assertThat(read).isBetween(300, 1_400);
  }

  private static List<Column> columns(Random random, String foreignWord) {
    int rows = 1 + random.nextInt(12);
    DecimalFormat money =
        new DecimalFormat(
            pick(random, "#,##0.00", "0.00"),
            DecimalFormatSymbols.getInstance(pick(random, Locale.US, Locale.GERMANY)));
    boolean western = foreignWord.startsWith("caf");
    DateTimeFormatter day =
        DateTimeFormatter.ofPattern(
            pick(
                random,
                "yyyy-MM-dd",
                "yyyy/M/d",
                "d/M/yyyy",
                "MM/dd/yyyy",
                "dd.MM.yyyy",
                "MMM d, yyyy",
                western ? "d MMMM yyyy" : "yyyy年M月d日"),
            Locale.US);
    List<Column> columns = new ArrayList<>();
    columns.add(
        new Column(
            "note",
            values(
                random,
                rows,
                foreignWord,
                () -> SHARED_WORDS.get(random.nextInt(SHARED_WORDS.size()))),
            String::valueOf));
    columns.add(
        new Column(
            "amount",
            values(
                random,
                rows,
                new BigDecimal("1234.56"),
                () -> BigDecimal.valueOf(random.nextInt(), 2)),
            money::format));
    columns.add(
        new Column(
            "due",
            values(
                random,
                rows,
                LocalDate.of(2024, 3, 25),
                () -> LocalDate.ofEpochDay(random.nextInt(30_000))),
            value -> day.format((LocalDate) value)));
    columns.add(
        new Column(
            "code",
            values(random, rows, "00123", () -> Integer.toString(random.nextInt(99_999))),
            String::valueOf));
    columns.add(new Column("ok", values(random, rows, true, random::nextBoolean), String::valueOf));
    Collections.shuffle(columns, random);
    List<Column> some = new ArrayList<>(columns.subList(0, 1 + random.nextInt(columns.size())));
    some.add(
        0,
        new Column(
            "id", Stream.<Object>generate(random::nextLong).limit(rows).toList(), String::valueOf));
    return some;
  }

  private static List<Object> values(Random random, int rows, Object first, Supplier<Object> next) {
    return IntStream.range(0, rows)
        .mapToObj(row -> row == 0 ? first : random.nextInt(5) == 0 ? null : next.get())
        .toList();
  }

  private static String save(List<Column> columns, Random random) {
    String separator = pick(random, ",", ";", "\t");
    boolean quotesAll = random.nextInt(4) == 0;
    boolean dropsEmptyEnds = random.nextInt(4) == 0;
    String blank = pick(random, "", separator.repeat(columns.size() - 1));
    String padding = pick(random, "", " ");
    List<String> lines = new ArrayList<>();
    if (random.nextInt(6) == 0) {
      lines.add("sep=" + separator);
    }
    if (random.nextInt(3) == 0) {
      lines.add("Monthly report" + blank);
      lines.addAll(Collections.nCopies(random.nextInt(2), blank));
    }
    lines.add(
        columns.stream()
            .map(column -> padding + column.name() + padding)
            .collect(joining(separator)));
    for (int row = 0; row < columns.get(0).values().size(); row++) {
      List<String> cells = new ArrayList<>();
      for (Column column : columns) {
        String cell = column.cell(row);
        boolean needsQuotes =
            cell.contains(separator) || cell.contains("\"") || cell.contains("\n");
        cells.add(quotesAll || needsQuotes ? SqlText.quoted(cell) : cell);
      }
      String line = String.join(separator, cells);
      lines.add(dropsEmptyEnds ? line.replaceAll(separator + "+$", "") : line);
      lines.addAll(Collections.nCopies(random.nextInt(8) / 7, blank));
    }
    return (String.join("\n", lines) + pick(random, "", "\n"))
        .replace("\n", pick(random, "\n", "\r\n", "\r"));
  }

  private static byte[] workbook(List<Column> columns) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Workbook book = new Workbook(bytes, "test", "1.0")) {
      Worksheet sheet = book.newWorksheet("Sheet1");
      for (int index = 0; index < columns.size(); index++) {
        sheet.value(0, index, columns.get(index).name());
        sheet.value(1, index, columns.get(index).cell(0));
      }
    }
    return bytes.toByteArray();
  }

  private static byte[] damaged(byte[] whole, Random random) {
    String telling = "\"\n,;.-:[]{}eE0 (%";
    byte[] bytes =
        Arrays.copyOf(
            whole, random.nextInt(4) == 0 ? 1 + random.nextInt(whole.length) : whole.length);
    for (int count = random.nextInt(6); count > 0; count--) {
      bytes[random.nextInt(bytes.length)] =
          (byte)
              (random.nextBoolean()
                  ? random.nextInt(256)
                  : telling.charAt(random.nextInt(telling.length())));
    }
    return bytes;
  }

  @SafeVarargs
  private static <T> T pick(Random random, T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
