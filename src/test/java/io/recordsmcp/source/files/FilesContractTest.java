package io.recordsmcp.source.files;

import static io.recordsmcp.testing.ExpectedTable.column;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.spi.DataType.Decimal;
import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.spi.SourceContractTest;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.node.ObjectNode;

/** A CSV file as Excel saves it in China, longer than a page, and a JSON Lines file to join. */
class FilesContractTest extends SourceContractTest {
  private static final List<String> CITIES = List.of("上海", "Oslo", "oslo", "Rome");

  @TempDir static Path folder;

  private final Random random = new Random(1);
  private final List<ObjectNode> orders = new ArrayList<>();
  private final List<ObjectNode> shops = new ArrayList<>();

  @Override
  protected String start() throws IOException {
    List<String> lines = new ArrayList<>(List.of("订单", "", "shop;city;amount;day;paid at;remark"));
    for (int row = 1; row <= 4_200; row++) {
      lines.add(order(row));
    }
    Files.write(folder.resolve("orders.csv"), lines, Charset.forName("GBK"));
    Files.write(
        folder.resolve("shops.jsonl"), IntStream.rangeClosed(1, 40).mapToObj(this::shop).toList());
    return Json.object().put("type", "files").put("path", folder.toString()).toString();
  }

  @Override
  protected List<ExpectedTable> tables() {
    return List.of(
        new ExpectedTable(
            "orders",
            List.of(
                column("_id", Scalar.BIGINT),
                column("shop", Scalar.VARCHAR),
                column("city", Scalar.VARCHAR),
                column("amount", new Decimal(2)),
                column("day", Scalar.DATE),
                column("paid at", Scalar.TIMESTAMPTZ),
                column("remark", Scalar.VARCHAR)),
            orders),
        new ExpectedTable(
            "shops",
            List.of(
                column("_id", Scalar.BIGINT),
                column("code", Scalar.VARCHAR),
                column("open", Scalar.BOOLEAN),
                column("tags", new ListOf(Scalar.VARCHAR)),
                column("owner", Struct.of(column("id", Scalar.BIGINT)))),
            shops));
  }

  @Override
  protected String keyword() {
    return "加急";
  }

  @Test
  void anAnswerThatRestsOnAGuessSaysSoInItsFirstLine(@TempDir Path other) throws IOException {
    Files.writeString(other.resolve("t.csv"), "n,day\n1,03/04/2024\n");
    String settings = Json.object().put("type", "files").put("path", other.toString()).toString();

    try (TestServer guessing = new TestServer("sources: {src: " + settings + "}")) {
      assertThat(guessing.text("query", "sql", "SELECT n FROM t WHERE month(day) = 3"))
          .startsWith("PARTIAL")
          .contains("date_order");
      assertThat(guessing.text("query", "sql", "SELECT n FROM t")).startsWith("Complete");
    }
  }

  private String order(int row) {
    LocalDateTime time = LocalDateTime.of(2024, 1, 1, 0, 0).plusMinutes(random.nextInt(200_000));
    BigDecimal amount = BigDecimal.valueOf(random.nextInt(500_000) - 1_000, 2);
    String shop = code(1 + random.nextInt(50));
    String city = CITIES.get(random.nextInt(CITIES.size()));
    String remark = row % 600 == 0 ? "客户要求加急" : row % 3 == 0 ? "ok" : null;
    orders.add(
        Json.object()
            .put("_id", row)
            .put("shop", shop)
            .put("city", city)
            .put("amount", amount)
            .put("day", time.toLocalDate().toString())
            .put("paid at", time.atZone(TestServer.ZONE).toInstant().toString())
            .put("remark", remark));
    return String.join(
        ";",
        shop,
        city,
        amount.toPlainString().replace('.', ','),
        time.format(DateTimeFormatter.ofPattern("yyyy年M月d日")),
        time.format(DateTimeFormatter.ofPattern("yyyy/M/d H:mm")),
        remark == null ? "" : remark);
  }

  private String shop(int row) {
    ObjectNode shop = Json.object().put("code", code(row)).put("open", random.nextBoolean());
    shop.set("tags", Json.array(CITIES.subList(0, row % 3)));
    if (row % 4 == 0) {
      shop.putNull("owner");
    } else {
      shop.putObject("owner").put("id", 1_792_837_465_019_283_700L + row % 7);
    }
    shops.add(shop.deepCopy().put("_id", row));
    return shop.toString();
  }

  private static String code(int number) {
    return "00" + number;
  }
}
