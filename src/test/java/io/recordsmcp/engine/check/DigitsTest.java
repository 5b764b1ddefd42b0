package io.recordsmcp.engine.check;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.FakeObject;
import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.testing.Seeds;
import io.recordsmcp.testing.TestServer;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** No digit is lost where numbers of different scales meet, or the answer says so. */
final class DigitsTest {
  private static final Money MONEY = new Money(new Random(Seeds.of(7)));

  @TempDir private static Path folder;
  @AutoClose private static FakeFeishu feishu;
  @AutoClose private static TestServer server;

  @BeforeAll
  static void start() throws IOException {
    List<FakeField> fields = new ArrayList<>(List.of(FakeField.of("part", "bigint")));
    Money.COLUMNS.forEach(name -> fields.add(FakeField.of(name, "decimal")));
    FakeObject ledger = FakeObject.of("ledger", fields.toArray(FakeField[]::new));
    StringBuilder csv = new StringBuilder("part," + String.join(",", Money.COLUMNS) + "\n");
    for (int index = 0; index < MONEY.rows().size(); index++) {
      List<Object> values = new ArrayList<>(MONEY.rows().get(index));
      values.add(0, (long) index % 3);
      ledger.add(index + 1, values.toArray());
      csv.append(
          values.stream()
              .map(value -> Objects.toString(value, ""))
              .collect(joining(",", "", "\n")));
    }
    Files.writeString(folder.resolve("ledger.csv"), csv);
    Files.writeString(folder.resolve("jan.csv"), "name,amount\na,10.5\nb,20\n");
    Files.writeString(folder.resolve("feb.csv"), "name,amount\nc,0.14\nd,19.94\n");
    Files.writeString(folder.resolve("sale.csv"), "price,off,n\n1999.99,,2\n10.00,0.5,3\n");
    FakeObject fees =
        FakeObject.of("fees", FakeField.of("fee", "decimal"), FakeField.of("base", "decimal"));
    fees.add(1, null, new BigDecimal("3"));
    fees.add(2, BigDecimal.ZERO, new BigDecimal("5"));
    feishu = new FakeFeishu(Quirks.PLAIN, List.of(ledger, fees));
    server =
        new TestServer(
            """
            sources:
              crm: %s
              files: {type: files, path: '%s'}
              reports: {type: views, views: {months: {sql: FROM files.jan UNION ALL FROM files.feb}}}
            """
                .formatted(feishu.settings(true), folder));
  }

  @ParameterizedTest
  @ValueSource(strings = {"files.ledger", "crm.ledger"})
  void generatedSumsEqualBigDecimals(String table) {
    for (int count = 0; count < 2 * Integer.getInteger("statements", 40); count++) {
      Money.Sum sum = MONEY.next(table);
      assertThat(server.rows(sum.sql()))
          .as(sum.sql())
          .containsExactly(
              sum.value() == null ? "NULL" : sum.value().stripTrailingZeros().toPlainString());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '~',
      textBlock =
          """
          50.58      ¦ SELECT sum(amount) FROM (FROM jan UNION ALL FROM feb)
          50.58      ¦ SELECT sum(amount) FROM reports.months
          0.14       ¦ SELECT amount FROM jan UNION SELECT amount FROM feb ORDER BY amount LIMIT 1
          0          ¦ SELECT count(*) FROM (SELECT amount FROM jan INTERSECT SELECT amount + 10.35 FROM feb)
          50.58      ¦ SELECT sum(amount) FROM jan FULL JOIN feb USING (amount)
          1754.99125 ¦ SELECT sum(price * coalesce(off, 0.875)) FROM sale
          1754.99125 ¦ SELECT sum(price * ifnull(s.off, '0.875')) FROM sale s
          0.625      ¦ SELECT sum(x) FROM (SELECT lag(off, 1, 0.125) OVER (ORDER BY price) AS x FROM sale)
          0          ¦ SELECT count(*) FROM jan WHERE amount IN (SELECT amount + 10.35 FROM feb)
          50.58      ¦ SELECT sum(amount) FROM (FROM jan UNION ALL SELECT _id, name, amount::DECIMAL(38, 2) FROM feb)
          0.55       ¦ SELECT least(sum(amount), 0.55) FROM jan
          0.25       ¦ SELECT coalesce(sum(n) FILTER (WHERE n > 9), 0.25) FROM sale
          15.25      ¦ SELECT median(amount) FROM jan
          12.875     ¦ SELECT quantile_cont(amount, 0.25) FROM jan
          1          ¦ SELECT count(*) FROM sale WHERE n > '2.5'
          0          ¦ SELECT count(*) FROM sale WHERE off IN ('0.54', '0.46')
          13.5       ¦ SELECT sum(base * base * base * coalesce(fee, 0.5)) FROM fees
          625        ¦ SELECT sum(base * base * base * base) FROM fees WHERE fee < '0.004'
          20.1       ¦ SELECT sum(amount)::DECIMAL(9, 1) FROM feb
          20         ¦ SELECT sum(amount::INT) FROM feb
          2          ¦ SELECT count(*) FROM (SELECT n > '2.5' OR price > '2.5', n > '2.5' FROM sale GROUP BY n > '2.5' OR price > '2.5', n > '2.5')
          """)
  void ordinaryStatementsAreExactAndComplete(String expected, String sql) {
    assertThat(server.rows(sql)).containsExactly(expected);
  }

  @Test
  void aColumnKeepsTheNameOfWhatWasWritten() {
    assertThat(server.text("query", "sql", "SELECT max(coalesce(off, 0.875)) FROM sale"))
        .contains("max(COALESCE(\"off\", 0.875))", "0.875");
  }

  @Test
  void aLossThatCannotBeMendedIsSaidInTheFirstLine() {
    String sql = "SELECT {due: amount} AS bill FROM jan UNION ALL SELECT {due: amount} FROM feb";
    assertThat(server.text("query", "sql", sql).lines().findFirst().orElseThrow())
        .startsWith("PARTIAL")
        .contains("rounded");
  }
}
