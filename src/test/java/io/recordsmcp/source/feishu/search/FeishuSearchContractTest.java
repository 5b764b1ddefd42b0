package io.recordsmcp.source.feishu.search;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static io.recordsmcp.call.ErrorCode.SOURCE_UNAVAILABLE;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.spi.RemoteSourceContractTest;
import io.recordsmcp.testing.Statements;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.SqlText;
import java.util.List;
import org.junit.jupiter.api.Test;

final class FeishuSearchContractTest extends RemoteSourceContractTest {
  /** Each item takes a request, so the many generated statements read only a few. */
  private static final int FEW = 5;

  private FakeConnectors feishu;

  @Override
  protected Fixture startVendor() {
    feishu = new FakeConnectors();
    return new Fixture(feishu, feishu.settings(), List.of(feishu.tickets()), 1);
  }

  @Override
  protected String keyword() {
    return "printer";
  }

  @Override
  protected String from(String object) {
    return "(SELECT * FROM src.%s WHERE %s)".formatted(object, firstIds(Integer.MAX_VALUE));
  }

  @Override
  protected Statements statements(long seed) {
    return new Statements(
        seed,
        tables(),
        object -> "(SELECT * FROM src.%s WHERE %s)".formatted(object, firstIds(FEW)),
        reference);
  }

  @Test
  @Override
  protected void searchFindsEachRecordThatHoldsTheKeywordOnce() {
    for (String named : List.of("src.Tickets", "src")) {
      assertThat(
              server.error("search", "query", keyword(), "objects", named, "where", "_id = 'T-1'"))
          .contains("Feishu offers no way to search");
    }
  }

  /** A subquery is always read whole, so here the ids stand in the statement itself. */
  @Test
  @Override
  protected void aScanPastTheCapIsPartialAndItsCursorsReachEveryMatch() {
    String sql = "SELECT _id FROM src.Tickets WHERE hash(_id) % 11 = 0 AND " + firstIds(90);
    try (TestServer capped = newServer("limits: {scan_rows: 40}")) {
      assertThat(capped.json("query", "sql", sql).path("status").asString()).isEqualTo("partial");
      assertAnswersAsReference(capped, sql);
    }
  }

  /** Items cannot be listed, so there is no copy, and the vendor's failure is the answer. */
  @Test
  @Override
  protected void aCopyGivesEveryValueAndTheRowsOfPlainDuckDbWhileTheVendorIsDown() {
    try (TestServer copying = newServer("")) {
      assertThat(copying.sync("src.Tickets")).isEmpty();
      vendor().misbehave((request, proper) -> aResponse().withStatus(503));
      assertThat(
              copying
                  .call("query", "sql", "SELECT _id FROM src.Tickets WHERE " + firstIds(1))
                  .error())
          .contains(SOURCE_UNAVAILABLE);
    }
  }

  private String firstIds(int count) {
    return feishu.tickets().rows().stream()
        .limit(count)
        .map(row -> SqlText.literal(row.path("_id").asString()))
        .collect(joining(", ", "_id IN (", ")"));
  }
}
