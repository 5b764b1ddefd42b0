package io.recordsmcp.source.files;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.files.format.ParsedTable;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.Source;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.text.SqlText;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A large file is the same table whether DuckDB checks its cells or Java reads them. */
class PlainConversionTest {
  private static final int ROWS = 2_400;
  private static final String HEADER = "item,kind,qty,amount,day,seen,ok,memo";
  private static final List<String> KINDS = List.of("oak", "ash", "elm");

  /** Each takes the place of a cell: its column, and its text. */
  private static final List<String> ODD_CELLS =
      List.of(
          "0 ",
          "0 Subtotal",
          "0 Note: rough",
          "0 1999",
          "0 合计",
          "1 fir",
          "1 ",
          "1  oak",
          "2 007",
          "2 1.5",
          "2 N/A",
          "2 about 5",
          "2 50-",
          "2 1e3",
          "2 ",
          "2 99999999999999999999",
          "3 0.125",
          "3 $4",
          "3 \"1,204.50\"",
          "3 -0.00",
          "3 NULL",
          "4 2024-02-30",
          "4 3/4/2024",
          "4 2024-03-05 08:30",
          "5 2024-03-05 24:00",
          "5 2024-03-05T08:30:00Z",
          "5 2024-03-05",
          "6 t",
          "7 \" padded \"",
          "7  spaced ",
          "7 \u3000wide",
          "7 \u00a0",
          "7 \"two\nlines\"",
          "7 \"two\r\nlines\"",
          "7 =\"007\"",
          "7 \ttab",
          "7 5\" nail",
          "7 \"\"",
          "7 \"a \"\"b\"\", c \"",
          "7 one,more");

  /** Each is put between two rows. The sum of the amounts above takes the place of SUM. */
  private static final List<String> ODD_LINES =
      List.of(
          "",
          ",,,,,,,",
          HEADER,
          "Total,,,SUM,,,,",
          "So far,,,SUM,,,,",
          "Median,,4,,,,,",
          "Source: the yard,,,,,,,",
          "# checked",
          "short,oak,1");

  @TempDir Path folder;

  @Test
  void aPlainFileIsConvertedWhileItIsDescribed() throws IOException, SQLException {
    for (String end : List.of("\n", "\r\n")) {
      assertThat(
              compare(
                  "\ufeffYard list"
                      + end
                      + end
                      + String.join(end, plain(new Random(Seeds.of(1))))
                      + end
                      + end,
                  "plain"))
          .isTrue();
    }
  }

  /** A third of them by default, since each file takes a megabyte. */
  @Test
  void anOddCellOrLineAnywhereChangesNothingOrSendsItToTheOtherReader()
      throws IOException, SQLException {
    Random random = new Random(Seeds.of(2));
    int step = Boolean.getBoolean("everyOddity") ? 1 : 3;
    for (int odd = random.nextInt(step); odd < ODD_CELLS.size() + ODD_LINES.size(); odd += step) {
      List<String> lines = plain(random);
      int row = random.nextInt(3) == 0 ? ROWS : ROWS / 2 + random.nextInt(ROWS / 2);
      if (odd < ODD_CELLS.size()) {
        String[] cells = lines.get(row).split(",", 8);
        cells[ODD_CELLS.get(odd).charAt(0) - '0'] = ODD_CELLS.get(odd).substring(2);
        lines.set(row, String.join(",", cells));
      } else {
        BigDecimal sum =
            lines.subList(1, row + 1).stream()
                .map(line -> new BigDecimal(line.split(",", -1)[3]))
                .reduce(BigDecimal.ZERO, BigDecimal::add);
        lines.add(++row, ODD_LINES.get(odd - ODD_CELLS.size()).replace("SUM", sum.toPlainString()));
      }
      compare(String.join("\n", lines), "row " + row + ": " + lines.get(row));
    }
  }

  /** Tells whether it was converted without the other reader. */
  private boolean compare(String text, String what) throws IOException, SQLException {
    Files.writeString(folder.resolve("t.csv"), text);
    Source source = new Tables(folder).source();
    ObjectSchema schema = Tables.describe(source, "t");
    TableSnapshot snapshot = (TableSnapshot) schema.handle();
    TableOutline quick = snapshot.table();
    if (quick.converted().isEmpty()) {
      return false;
    }
    ParsedTable slow = snapshot.reading().apply(Tables.call());
    assertThat(quick)
        .as(what)
        .isEqualTo(
            TableOutline.of(quick.version(), slow)
                .convertedTo(quick.converted().get(0), slow.rowCount()));
    Path stored =
        Tables.CONTEXT
            .store()
            .converted(snapshot.identity())
            .path()
            .resolve(quick.converted().get(0).name());
    List<Row> rows =
        Tables.plan(source, schema, schema.fields()).read(Scan.START, Tables.call()).rows();
    try (Connection duckDb = BulkReadingTest.duckDb()) {
      assertThat(
              BulkReadingTest.rows(
                  duckDb, "FROM " + SqlText.literal(stored.toString()), schema.fields()))
          .as(what)
          .isEqualTo(BulkReadingTest.staged(duckDb, folder, rows, schema.fields()));
    }
    return true;
  }

  private static List<String> plain(Random random) {
    List<String> lines = new ArrayList<>(List.of(HEADER));
    for (int row = 1; row <= ROWS; row++) {
      LocalDateTime time = LocalDateTime.of(2024, 1, 1, 0, 0).plusMinutes(random.nextInt(500_000));
      String memo = "sawn and planed 木 ".repeat(20) + (char) ('a' + row % 26);
      lines.add(
          String.join(
              ",",
              "plank " + row,
              KINDS.get(random.nextInt(KINDS.size())),
              row > 9 && random.nextInt(20) == 0 ? "" : String.valueOf(1 + random.nextInt(9)),
              BigDecimal.valueOf(random.nextInt(90_000) - 500, 2).toPlainString(),
              time.toLocalDate().toString(),
              time.toString(),
              String.valueOf(random.nextBoolean()),
              row % 7 == 0 ? "\" " + memo + ", dry \"" : memo));
    }
    return lines;
  }
}
