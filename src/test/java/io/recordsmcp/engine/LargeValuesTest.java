package io.recordsmcp.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.feishu.apaas.FakeFeishu;
import io.recordsmcp.source.feishu.apaas.FakeObject;
import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.recordsmcp.source.feishu.apaas.Quirks;
import io.recordsmcp.testing.TestServer;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Products of decimals, and work that does not fit the engine's memory. */
final class LargeValuesTest {
  private static final String SORT =
      "SELECT max(n) FROM (SELECT row_number() OVER (ORDER BY hash(a, b)) n, lag(a) OVER (ORDER BY"
          + " hash(a, b)) l FROM range(1500) x(a), range(1500) y(b)) WHERE l IS NOT NULL";

  @Test
  void productsOfAVendorsDecimalsAreExact() {
    FakeObject lines =
        FakeObject.of("lines", FakeField.of("price", "decimal"), FakeField.of("rate", "decimal"));
    BigDecimal sum = BigDecimal.ZERO;
    for (int id = 1; id <= 600; id++) {
      BigDecimal price = BigDecimal.valueOf(98_765_432_101L + id, 2);
      BigDecimal rate = BigDecimal.valueOf(id % 7, id < 550 ? 2 : 3);
      lines.add(id, price, rate);
      sum = sum.add(price.multiply(BigDecimal.ONE.subtract(rate)).multiply(rate).multiply(rate));
    }
    try (FakeFeishu feishu = new FakeFeishu(Quirks.PLAIN, List.of(lines));
        TestServer server = new TestServer("sources: {crm: %s}".formatted(feishu.settings(true)))) {
      assertThat(
              server.rows(
                  "SELECT _id FROM lines WHERE price * rate * rate * rate > 213.3 AND _id > 545 AND"
                      + " rate < 0.01 LIMIT 2"))
          .containsExactly("552", "559");
      assertThat(server.rows("SELECT price * (1 - rate) * (1 + rate) FROM lines WHERE _id = 1"))
          .containsExactly("987555555.587898");
      assertThat(server.rows("SELECT sum(price * (1 - rate) * rate * rate) FROM lines"))
          .containsExactly(sum.stripTrailingZeros().toPlainString());
      assertThat(server.rows("SELECT median(price), max(price * price * rate) > 0 FROM lines"))
          .containsExactly("987654324.015|true");
      assertThat(server.error("query", "sql", "SELECT price * price * price * price FROM lines"))
          .contains("Overflow");
    }
  }

  @Test
  void aLargeSortSpillsWithinTheStoresRoom() {
    String yaml =
        "sources: {demo: {type: demo}}\nlimits: {engine_megabytes: 64}\nstore: {megabytes: %d}";
    try (TestServer roomy = new TestServer(yaml.formatted(1_000));
        TestServer tight = new TestServer(yaml.formatted(1))) {
      assertThat(roomy.rows(SORT)).containsExactly("2250000");
      assertThat(tight.error("query", "sql", SORT)).contains("64 MB", "store.megabytes");
    }
  }
}
