package io.recordsmcp.source.feishu.apaas;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.feishu.apaas.FakeObject.FakeField;
import io.recordsmcp.testing.TestServer;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.SqlText;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** Every shape in which Feishu may send a value. */
final class ValuesTest {
  private static final FakeFeishu FEISHU = new FakeFeishu(Quirks.PLAIN, List.of());

  @AfterAll
  static void stop() {
    FEISHU.close();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '¦',
      quoteCharacter = '`',
      textBlock =
          """
          multilingual ¦ {"zh_CN":"泵","en_US":"Pump"}                              ¦ "泵"
          multilingual ¦ {"zh_cn":"","en_us":"Pump"}                                ¦ "Pump"
          multilingual ¦ [{"language_code":1033,"text":"Pump"},{"language_code":2052,"text":"泵"}] ¦ "泵"
          text         ¦ {"zh_CN":"泵"}                                             ¦ "泵"
          option       ¦ {"api_name":"a","label":{"zh_CN":"开"},"color":"red"}      ¦ "开"
          option       ¦ "option_a"                                                 ¦ "option_a"
          lookup       ¦ {"_id":"7384730094873067001","_name":{"zh_CN":"甲"}}       ¦ {"_id":"7384730094873067001","_name":"甲"}
          lookup       ¦ {"id":1700000000000001,"name":"甲"}                        ¦ {"_id":"1700000000000001","_name":"甲"}
          lookup       ¦ 17                                                         ¦ {"_id":"17","_name":null}
          mobileNumber ¦ {"region_code":"CN","dialing_code":"+86","number":"13800000000"} ¦ "+86 13800000000"
          phone        ¦ {"key":"+86(CN)","number":"13800000000"}                   ¦ "+86 13800000000"
          mobileNumber ¦ {"countryCode":"CN","dialingCode":"86","number":"13800000000"} ¦ "+86 13800000000"
          file         ¦ [{"token":"t","name":"a.pdf","mime_type":"pdf","size":"12","uri":"/a"}] ¦ [{"token":"t","mime_type":"pdf","size":12,"name":"a.pdf"}]
          attachment   ¦ [{"fileId":"t","name":"a.pdf","size":12,"type":"pdf"}]     ¦ [{"token":"t","mime_type":"pdf","size":12,"name":"a.pdf"}]
          richText     ¦ "<p>Oil &amp; <b>water</b></p>"                            ¦ "Oil & water"
          richText     ¦ {"raw":"<p>Oil</p>","preview":"O","config":[]}             ¦ "Oil"
          region       ¦ {"_id":"1","region_code":"X","full_path":{"zh_CN":"中国/上海"}} ¦ "中国/上海"
          region       ¦ {"id":1,"regionId":2,"level":2,"regionCode":"X","fullPath":[{"language_code":2052,"text":"中国/上海"}]} ¦ "中国/上海"
          dateTime     ¦ 1767225600123                                              ¦ "2026-01-01T08:00:00.123+08:00"
          date         ¦ "2030-01-31"                                               ¦ "2030-01-31"
          bigint       ¦ "9007199254740993"                                         ¦ "9007199254740993"
          decimal      ¦ "12345678901234567.89"                                     ¦ "12345678901234567.89"
          decimal      ¦ "0.10"                                                     ¦ 0.1
          autoId       ¦ "00042"                                                    ¦ "00042"
          number       ¦ 1.5                                                        ¦ 1.5
          boolean      ¦ false                                                      ¦ false
          number       ¦ ""                                                         ¦ null
          avatarOrLogo ¦ {"image":{"large":"/a"},"color":null}                      ¦ {"image":{"large":"/a"},"color":null}
          """)
  void readsAValue(String type, String sent, String expected) {
    FEISHU.put(FakeObject.of("thing", FakeField.of("v", type)).add(1, Json.tryParse(sent)));
    for (boolean withMetadata : List.of(true, false)) {
      try (TestServer server = server(withMetadata)) {
        JsonNode answer = server.json("query", "sql", "SELECT v FROM thing");
        assertThat(answer.path("status").asString()).isEqualTo("complete");
        assertThat(answer.path("rows").path(0).path("v"))
            .as("with metadata: " + withMetadata)
            .hasToString(expected);
      }
    }
  }

  @Test
  void aValueThatDoesNotFitKeepsItsRowAndMakesTheAnswerPartial() {
    FEISHU.put(
        FakeObject.of("thing", FakeField.of("v", "number"))
            .add(1, 2.0)
            .add(2, Json.tryParse("\"n/a\"")));
    try (TestServer server = server(true)) {
      assertThat(server.text("query", "sql", "SELECT count(*) AS n, sum(v) AS total FROM thing"))
          .isEqualTo(
"""
PARTIAL: 1 row. Some values of thing.v do not fit its type and count as NULL.

- n: 2
- total: 2\
""");
    }
  }

  @Test
  void aDayEndsInTheConfiguredZoneWhateverTheJvmsIs() {
    Instant midnightInShanghai = Instant.parse("2026-03-07T16:00:00Z");
    FEISHU.put(
        FakeObject.of("thing", FakeField.of("at", "dateTime"))
            .add(1, midnightInShanghai.minusMillis(1))
            .add(2, midnightInShanghai)
            .add(3, midnightInShanghai.plus(Duration.ofDays(1)).minusMillis(1))
            .add(4, midnightInShanghai.plus(Duration.ofDays(1))));
    assertThat(ZoneId.systemDefault()).isNotEqualTo(TestServer.ZONE);
    try (TestServer server = server(true)) {
      server.clock().set(midnightInShanghai.plusSeconds(60));
      for (String day :
          List.of(
              "\"at\" >= '2026-03-08' AND \"at\" < '2026-03-09'",
              "\"at\"::DATE = '2026-03-08'",
              "date_trunc('day', \"at\") = current_date")) {
        assertThat(server.rows("SELECT _id FROM thing WHERE " + day))
            .as(day)
            .containsExactly("2", "3");
      }
      assertThat(server.text("query", "sql", "SELECT \"at\" FROM thing WHERE _id = 2"))
          .endsWith("2026-03-08T00:00:00+08:00");
    }
  }

  @Test
  void aFieldNameWithQuotesStaysAName() {
    String name = "it's a \"name\"); --";
    FEISHU.put(
        FakeObject.of("thing", FakeField.of(name, "text"))
            .add(1, "甲")
            .add(2, "乙'); DROP TABLE t; --"));
    try (TestServer server = server(false)) {
      assertThat(server.text("get-schema", "object", "thing")).contains(SqlText.quoted(name));
      assertThat(server.rows("SELECT * FROM thing WHERE " + SqlText.quoted(name) + " LIKE '%乙''%'"))
          .containsExactly("2|乙'); DROP TABLE t; --");
      assertThat(
              server.text("search", "query", "甲", "fields", List.of(name), "select", List.of(name)))
          .startsWith("Complete: 1 hit.");
      assertThat(FEISHU.takeRequests())
          .anyMatch(
              request ->
                  request
                      .body()
                      .path("search_objects")
                      .path(0)
                      .path("search_fields")
                      .equals(Json.array(List.of(name))));
    }
  }

  @Test
  void aPageOfLargeValuesIsAskedForInSmallerParts() {
    FakeObject thing = FakeObject.of("thing", FakeField.of("v", "text"));
    String large = "x".repeat(100_000);
    IntStream.range(0, 340).forEach(id -> thing.add(id, large));
    FEISHU.put(thing);
    try (TestServer server = server(true)) {
      assertThat(server.rows("SELECT sum(length(v)) FROM thing")).containsExactly("34000000");
    }
  }

  private static TestServer server(boolean withMetadata) {
    return new TestServer("sources: {crm: " + FEISHU.settings(withMetadata) + "}");
  }
}
