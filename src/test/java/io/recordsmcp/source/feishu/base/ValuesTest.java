package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.source.feishu.base.FakeTable.links;
import static io.recordsmcp.source.feishu.base.FakeTable.person;
import static io.recordsmcp.source.feishu.base.FakeTable.result;
import static io.recordsmcp.source.feishu.base.FakeTable.segments;
import static io.recordsmcp.testing.TestServer.object;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

final class ValuesTest extends WithBase {
  private final FakeTable table = new FakeTable("tblT", "t").field("name", 1, "Text");

  @Test
  void everyKindOfFieldHasItsTypeAndValue() {
    table
        .field("mail", 1, "Email")
        .field("share", 2, "Progress", "formatter", "0%")
        .field("phone", 13, "Phone")
        .field("site", 15, "Url")
        .field("files", 17, "Attachment")
        .field("place", 22, "Location")
        .field("chats", 23, "GroupChat", "multiple", true)
        .field("team", 11, "User", "multiple", true)
        .field("author", 1003, "CreatedUser")
        .field("made", 1001, "CreatedTime")
        .field("serial", 1005, "AutoNumber", "auto_serial", object("type", "auto_increment_number"))
        .field("code", 1005, "AutoNumber", "auto_serial", object("type", "custom"))
        .field("novel", 99, "Novel")
        .field("_URL", 1, "Text")
        .add(
            "rec1",
            object(
                "name",
                List.of(
                    object("type", "text", "text", "Ask "),
                    object("type", "mention", "text", "@Bo"),
                    object("type", "text", "text", "!")),
                "mail",
                List.of(object("type", "url", "text", "a@b.example", "link", "mailto:a@b.example")),
                "share",
                0.35,
                "phone",
                "+100",
                "site",
                object("text", "Home", "link", "https://home.example"),
                "files",
                List.of(
                    object(
                        "file_token",
                        "f1",
                        "name",
                        "a.txt",
                        "size",
                        108,
                        "type",
                        "text/plain",
                        "url",
                        "x")),
                "place",
                object(
                    "location",
                    "103.5,1.25",
                    "full_address",
                    "1 Road",
                    "cityname",
                    "",
                    "pname",
                    "North"),
                "chats",
                List.of(object("id", "oc_1", "name", "Ops")),
                "team",
                List.of(person("Ann"), person("Bo")),
                "author",
                List.of(person("Chen")),
                "made",
                1_767_225_600_000L,
                "serial",
                "12",
                "code",
                "T-012",
                "novel",
                object("a", 1),
                "_URL",
                segments("own")));
    start(table);

    assertThat(
            server.rows(
                "SELECT name, mail, share, phone, site.link, files[1].size + 1, place.latitude,"
                    + " place.city, place.province, chats[1]._name, team[2]._id, author._name,"
                    + " made, serial + 1, code, novel->>'a', _URL_2 FROM t"))
        .containsExactly(
            "Ask @Bo!|a@b.example|0.35|+100|https://home.example|109|1.25|NULL|North|Ops|ou_Bo|Chen|2026-01-01T00:00:00Z|13|T-012|1|own");
    assertThat(
            server.rows(
                "SELECT _created_at, _updated_at, _created_by._name, _updated_by._name, _url FROM"
                    + " t"))
        .containsExactly(
            "2026-01-01T00:00:00Z|2026-01-01T00:00:01Z|Ann|Bo|"
                + base.url()
                + "/base/InventedBase1?table=tblT&record=rec1");
  }

  @Test
  void aBlankRowCountsAndAnUntouchedCheckboxIsFalse() {
    start(
        table
            .field("done", 7, "Checkbox")
            .add("rec1", object("done", true))
            .add("rec2", object("done", false))
            .add("rec3", object()));

    assertThat(server.rows("SELECT count(*) FROM t")).containsExactly("3");
    assertThat(server.rows("SELECT _id, name FROM t WHERE NOT done"))
        .containsExactly("rec2|NULL", "rec3|NULL");
    assertThat(server.rows("SELECT count(*) FROM t WHERE done IS NULL")).containsExactly("0");
  }

  @Test
  void formulasAndLookupsTakeTheirTypesFromCells() {
    table
        .field("sum", 20, "Formula")
        .field("day", 20, "Formula")
        .field("names", 19, "Lookup")
        .field("prices", 19, "Lookup")
        .field("mixed", 20, "Formula")
        .field("declared", 20, "Formula", "type", object("data_type", 2))
        .field("late", 19, "Lookup")
        .add(
            "recA",
            object(
                "sum",
                result(2, List.of(2)),
                "day",
                result(5, List.of(0)),
                "names",
                result(1, segments("a", ",", "b")),
                "prices",
                result(2, List.of(1, 2)),
                "mixed",
                result(2, List.of(7))))
        .add("recB", object("prices", result(2, List.of(3)), "mixed", result(1, segments("n/a"))));
    IntStream.range(0, 500).forEach(index -> table.add("rec" + index, object()));
    start(table.add("recC", object("late", result(2, List.of(9)))));

    assertThat(
            server.rows(
                "SELECT sum + 1, year(day), names, list_sum(prices), mixed, typeof(declared) FROM t"
                    + " WHERE _id IN ('recA', 'recB')"))
        .containsExactly("3|1970|a,b|3|7|DOUBLE", "NULL|NULL|NULL|3|n/a|DOUBLE");
    assertThat(server.rows("SELECT sum(late) FROM t")).containsExactly("9");
  }

  @Test
  void aResultThatDoesNotFitTheLearnedTypeIsNotLostUnsaid() {
    start(
        table
            .field("price", 19, "Lookup")
            .field("blank", 20, "Formula")
            .add("rec1", object("price", result(2, List.of(1)))));
    answer("FROM t");
    table.add("rec2", object("price", result(2, List.of(1, 2)), "blank", result(2, List.of(10))));

    assertThat(answer("SELECT sum(price) FROM t"))
        .startsWith("PARTIAL")
        .contains("t.price do not fit");
    assertThat(answer("SELECT max(blank) FROM t"))
        .startsWith("PARTIAL")
        .contains("t.blank do not fit");
  }

  @Test
  void aFieldThatIsNeverReturnedIsMarkedAndMakesItsReadersPartial() {
    start(table.field("stage", 24, "Stage").add("rec1", object("name", segments("a"))));

    assertThat(server.text("get-schema", "object", "t")).contains("never returns its values");
    assertThat(answer("SELECT * FROM t")).startsWith("Complete");
    assertThat(answer("SELECT count(*) FROM t WHERE stage = 'Won'"))
        .startsWith("PARTIAL: 1 row. Base's API never returns the values of t.stage");
  }

  @Test
  void aLinkIsAListAndKeepsTheIdOfARecordThatIsGone() {
    table
        .field("to", 18, "SingleLink", "table_id", "tbln", "multiple", false)
        .field("lost", 21, "DuplexLink", "table_id", "tblGone")
        .add("recA", object("to", links("rec1", "recGone"), "lost", links("rec1")))
        .add("recB", object("to", links()));
    start(table, numbers("n", 2));

    assertThat(server.rows("SELECT x._id, x._name FROM t, unnest(t.\"to\") u(x) ORDER BY 1"))
        .containsExactly("rec1|1", "recGone|NULL");
    assertThat(server.rows("SELECT _id FROM t WHERE \"to\" IS NULL")).containsExactly("recB");
    assertThat(answer("SELECT lost FROM t"))
        .startsWith("PARTIAL")
        .contains("rec1", "cannot be read");
  }
}
