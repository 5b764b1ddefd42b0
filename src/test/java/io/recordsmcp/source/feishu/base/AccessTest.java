package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.testing.TestServer.object;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.config.ConfigurationFile;
import io.recordsmcp.source.feishu.FakeGateway;
import io.recordsmcp.testing.TestServer;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** From links to tables, and what stands in the way. */
final class AccessTest extends WithBase {
  @Test
  void theHundredAndFirstTableAndFieldAreServedAndALastTokenIsNotFollowed() {
    FakeTable wide = numbers("wide", 0);
    IntStream.range(1, 250).forEach(index -> wide.field("f" + index, 2, "Number"));
    start(
        Stream.concat(
                IntStream.range(0, 100).mapToObj(index -> numbers("t" + index, 0)),
                Stream.of(wide.add("rec1", object("f249", 7))))
            .toArray(FakeTable[]::new));

    assertThat(server.rows("SELECT f249 FROM wide")).containsExactly("7");
    assertThat(endpoints(base.takeRequests()))
        .startsWith(FakeBase.TOKEN, "tables", "tables", "fields", "fields", "fields", "search");
    assertThat(server.rows("SELECT list_sum(list_value(*COLUMNS(* EXCLUDE (_id)))) FROM tblwide"))
        .containsExactly("7");
  }

  @Test
  void aWikiLinkLeadsToItsBase() {
    start(numbers("t", 3));
    connect(base.settings("/wiki/" + FakeBase.WIKI_NODE + "?table=tblt&view=vew1"), "");
    assertThat(server.rows("SELECT count(*) FROM t")).containsExactly("3");
    assertThat(server.text("get-schema")).contains("Whole tables are served");

    connect(base.settings("/wiki/Minutes"), "");
    assertThat(server.error("query", "sql", "FROM t")).contains("is a docx, not a base");
    connect(base.settings("/base/" + FakeBase.WIKI_NODE), "");
    assertThat(server.error("query", "sql", "FROM t")).contains("only after /wiki/");
  }

  @Test
  void aFolderGivesEachBaseOnceAndSharedNamesGetTheirBases() {
    start(numbers("t", 3));
    base.bases.put("Sales", List.of(numbers("t", 5), numbers("own", 1)));
    connect(base.settings("/drive/folder/" + FakeBase.FOLDER), "");

    assertThat(TestServer.column(server.pages("get-schema"), "object"))
        .containsExactlyInAnyOrder("ops.InventedBase1_t", "ops.Sales_t", "ops.own");
    assertThat(server.rows("SELECT count(*) FROM Sales_t")).containsExactly("5");
  }

  @Test
  void aBaseThatTheAppWasNotAddedToSaysHowAndLeavesTheOthersWorking() {
    start(numbers("t", 3));
    base.bases.put("Closed", List.of());
    base.notShared.add("Closed");
    connect(base.settings("/base/Closed"), "");
    assertThat(server.error("query", "sql", "FROM t"))
        .contains("添加文档应用", "the scope alone is not enough", "Closed", "log-91403");

    connect(base.settings("/base/Closed", "/base/" + FakeBase.TOKEN), "");
    assertThat(server.rows("SELECT count(*) FROM t")).containsExactly("3");
    assertThat(server.text("search", "query", "2")).startsWith("PARTIAL").contains("添加文档应用");
  }

  @ParameterizedTest
  @CsvSource({
    "400,99991672,bitable:app:readonly",
    "429,99991403,monthly API quota",
    "200,1254302,manage rights",
    "200,1254041,no longer exists"
  })
  void aRefusalSaysWhatToDoAndIsNotRepeated(int status, int code, String advice) {
    start(numbers("t", 3));
    answer("FROM t");
    base.takeRequests();
    base.misbehave((request, proper) -> FakeGateway.failure(status, code, "no"));

    assertThat(server.error("query", "sql", "FROM t")).contains(advice);
    assertThat(base.takeRequests()).hasSize(1);
  }

  @Test
  void advancedPermissionsAreInEveryFirstLine() {
    start(numbers("t", 3), numbers("hidden", 0));
    base.advanced = true;
    String covers = "This covers only what the app may see of t";

    assertThat(answer("SELECT count(*) FROM t WHERE n > 0"))
        .startsWith("PARTIAL: 1 row. " + covers);
    assertThat(server.text("search", "query", "2", "objects", List.of("ops.t")))
        .startsWith("PARTIAL: 1 hit. " + covers);
    assertThat(answer("SELECT count(*) FROM hidden WHERE n > 0").lines().findFirst().orElseThrow())
        .contains("sees no record of hidden", "manage rights");
    assertThat(server.differencesFound()).anyMatch(line -> line.contains("manage rights"));
    assertThat(server.sync("ops.t").orElseThrow().caveats())
        .singleElement()
        .asString()
        .startsWith(covers);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "https://a.feishu.cn/base/T1?table=tbl1&view=v1|https://open.feishu.cn T1",
        "https://a.sg.larksuite.com/wiki/N1#x,"
            + " https://b.larksuite.com/drive/folder/F1/|https://open.larksuite.com N1 F1",
        "https://a.feishu.cn/base/T1,https://a.feishu.cn/base/T1?table=tbl2|https://open.feishu.cn"
            + " T1"
      })
  void aLinksHostChoosesThePlatform(String urls, String expected) {
    List<BaseLink> links = BaseLink.read(ConfigurationFile.of(object("urls", urls), Map.of()));

    assertThat(
            links.stream()
                .map(BaseLink::token)
                .collect(joining(" ", links.get(0).apiUrl() + " ", "")))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "'',is required",
    "T1,copy the browser's address",
    "https://a.feishu.cn/sheets/T1,copy the browser's address",
    "https://notfeishu.cn/base/T1,Set base_url",
    "https://a.feishu.cn/base/T1 https://a.larksuite.com/base/T2,a source of its own"
  })
  void aWrongLinkIsRefusedWithItsCause(String urls, String cause) {
    assertThatThrownBy(() -> BaseLink.read(ConfigurationFile.of(object("urls", urls), Map.of())))
        .hasMessageContaining(cause);
  }
}
