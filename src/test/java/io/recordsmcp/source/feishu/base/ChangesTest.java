package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.testing.TestServer.object;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Tables that change during a scan, or after it. */
final class ChangesTest extends WithBase {
  private static final String SUM = "SELECT count(n), sum(n) FROM t";
  private final FakeTable table = numbers("t", 700);

  @Test
  void aScanIsReadAgainIfTheRevisionMoved() {
    start(table);
    answer(SUM);
    replaceFirstRecordBeforeSecondPage(1);

    assertThat(server.rows(SUM)).containsExactly("700|" + (699 * 350 + 1_000));
  }

  @Test
  void aTableThatKeepsChangingIsPartial() {
    start(table);
    answer(SUM);
    replaceFirstRecordBeforeSecondPage(9);

    assertThat(answer(SUM)).startsWith("PARTIAL: 1 row. t kept changing");
  }

  @Test
  void aScanThatStopsEarlyLosesNoRecordEither() {
    start(table);
    String sql = "SELECT n FROM t WHERE n % 500 = 0 LIMIT 2";
    answer(sql);
    replaceFirstRecordBeforeSecondPage(1);

    assertThat(server.rows(sql)).containsExactly("500", "1000");
  }

  @Test
  void aChangeBeforeAScanCostsOnePage() {
    start(table);
    answer(SUM);
    table.remove(0);
    base.takeRequests();

    assertThat(server.rows(SUM)).containsExactly("699|" + 699 * 350);
    assertThat(endpoints(base.takeRequests()))
        .containsExactly("search", "tables", "search", "search", "tables");
  }

  @Test
  void rowsAreKeptWhileTheRevisionStandsUnlessTheyAreComputed() {
    start(table.field("twice", 20, "Formula"));
    connect(base.settings(), "cache: {metadata_seconds: 100000}");

    assertThat(afterAnHour(SUM)).containsExactly("tables");
    assertThat(afterAnHour("SELECT count(twice) FROM t")).contains("search");

    table.remove(0);
    assertThat(server.rows(SUM)).containsExactly("699|" + 699 * 350);
  }

  @Test
  void aCopyIsConfirmedByTheRevisionAndSaysWhatThatMisses() {
    start(table.field("twice", 20, "Formula"));
    connect(base.settings(), "cache: {metadata_seconds: 100000}\nlimits: {scan_rows: 600}");
    server.sync("ops.t");

    assertThat(afterAnHour(SUM)).containsExactly("tables");
    assertThat(answer(SUM))
        .startsWith("Complete: 1 row. From a copy of ops.t")
        .contains("computed fields and names as of");
  }

  @Test
  void aRenamedFieldIsNeverReadAsEmpty() {
    start(table);
    answer(SUM);
    answer("FROM t WHERE _id = 'rec5'");

    table.rename("n", "number");
    assertThat(server.error("query", "sql", SUM)).contains("Unknown field \"n\"", "number");

    table.rename("number", "count");
    assertThat(answer("FROM t WHERE _id = 'rec5'")).contains("count: 5");

    table.rename("count", "size");
    assertThat(server.text("search", "query", "699"))
        .startsWith("Complete: 1 hit")
        .contains("size: 699");
  }

  private List<String> afterAnHour(String sql) {
    answer(sql);
    server.clock().advance(Duration.ofHours(1));
    base.takeRequests();
    assertThat(answer(sql)).startsWith("Complete");
    return endpoints(base.takeRequests());
  }

  /** The total stays as it was, and record 500 slips onto the page that was already read. */
  private void replaceFirstRecordBeforeSecondPage(int times) {
    AtomicInteger done = new AtomicInteger();
    base.misbehave(
        (request, proper) -> {
          if (request.path().contains("page_size=500&page_token")
              && done.getAndIncrement() < times) {
            table.remove(0);
            table.add("recNew" + done, object("n", 1_000));
          }
          return proper.get();
        });
  }
}
