package io.recordsmcp.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.TestServer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

final class SummarizeTest {
  @AutoClose
  private static final TestServer SERVER = new TestServer("sources: {demo: {type: demo}}");

  @Test
  void describesEachFieldOfAnObject() {
    assertThat(SERVER.rows("SUMMARIZE demo.equipment"))
        .hasSize(8)
        .first()
        .asString()
        .startsWith("_id|BIGINT|1|16|16|8.5|");
  }

  @Test
  void everyFigureIsExact() {
    assertThat(
            SERVER.rows(
                "SELECT column_name, approx_unique, q25, q50, count, null_percentage FROM"
                    + " (SUMMARIZE SELECT n, nullif(n % 4, 0) AS \"a b\", [n] AS l, DATE"
                    + " '2026-01-01' + (n % 3)::INT AS d FROM generate_series(1, 20000) s(n))"))
        .containsExactly(
            "n|20000|5000.75|10000.5|20000|0",
            "a b|3|1.0|2.0|20000|25",
            "l|20000|NULL|NULL|20000|0",
            "d|3|2026-01-01|2026-01-02|20000|0");
  }

  @Test
  void noRowsStillGiveTheColumns() {
    assertThat(SERVER.rows("SUMMARIZE SELECT name FROM demo.equipment WHERE false"))
        .containsExactly("name|VARCHAR|NULL|NULL|0|NULL|NULL|NULL|NULL|NULL|0|NULL");
  }
}
