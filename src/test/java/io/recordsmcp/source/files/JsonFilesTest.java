package io.recordsmcp.source.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.source.files.Tables.Result;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonFilesTest {
  private Tables tables;

  @BeforeEach
  void open(@TempDir Path folder) {
    tables = new Tables(folder);
  }

  private Result json(String text) {
    return tables.write("t.json", text.replace('\'', '"')).read("t");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[{'a':1},{'b':'x','a':2}]",
        "\ufeff[{'a':1},null,{'a':2,'b':'x'},] // the end",
        "{'a':1}\r\n\r\n{'a':2,'b':'x'}",
        "{'code':0,'tags':['x'],'errors':[],'data':{'items':[{'a':1},{'a':2,'b':'x'}],'more':false}}"
      })
  void findsTheRecordsInEveryLayout(String text) {
    Result table = json(text);

    assertThat(table.fields()).containsExactly("a BIGINT", "b VARCHAR");
    assertThat(table.lines()).containsExactly("1|null", "2|x");
  }

  @Test
  void eachListOfAnObjectIsATable() {
    tables.write("db.json", "{\"users\":[{\"a\":1}],\"posts\":[{\"b\":2},{\"b\":3}]}");

    assertThat(tables.names()).containsExactly("db_users", "db_posts");
    assertThat(tables.read("posts").lines()).containsExactly("2", "3");
  }

  @Test
  void aLineThatHoldsAListIsOneRecord() {
    Result table =
        tables.write("t.jsonl", "{\"order\":1,\"items\":[{\"a\":1},{\"a\":2}]}\n").read("t");

    assertThat(table.lines()).containsExactly("1|[{a=1}, {a=2}]");
  }

  @Test
  void nestedValuesGetTypesAndIrregularOnesStayJson() {
    Result table =
        json(
            """
            [{'tags':['a'],'owner':{'id':1,'since':'2024-03-05'},'any':1,'twice':{'k':1,'K':2}},
             {'tags':[],'owner':{'pay':0.10},'any':{'x':[1]}}]
            """);

    assertThat(table.fields())
        .containsExactly(
            "tags VARCHAR[]",
            "owner STRUCT(id BIGINT, since DATE, pay DECIMAL(38,1))",
            "any JSON",
            "twice JSON");
    assertThat(table.lines())
        .containsExactly(
            "[a]|{id=1, since=2024-03-05, pay=null}|1|{\"k\":1,\"K\":2}",
            "[]|{id=null, since=null, pay=0.1}|{\"x\":[1]}|null");
  }

  @Test
  void numbersKeepEveryDigitAndStringsStayStrings() {
    Result table =
        json(
            """
            [{'id':1792837465019283746,'zip':'12345','n':1.234,'mixed':1,'tiny':1e-300,'s':''},
             {'id':1,'zip':'54321','n':NaN,'mixed':'many','tiny':2,'s':' x '}]
            """);

    assertThat(table.lines())
        .containsExactly(
            "1792837465019283746|12345|1.234|1|1.0E-300|", "1|54321|null|many|2.0| x ");
    assertThat(table.field("zip").note()).contains("TRY_CAST(zip AS BIGINT)");
    assertThat(table.caveats()).isEmpty();
  }

  @Test
  void amountsInStringsAreAmounts() {
    assertThat(json("[{'a':'12.50'},{'a':'3'}]").fields()).containsExactly("a DECIMAL(38,1)");
  }

  @Test
  void linesOfListsAreNotRunTogether() {
    assertThatThrownBy(() -> json("['a',1]\n['b',2]")).hasMessageContaining("its lines are lists");
  }

  @Test
  void aMongoIdIsItsText() {
    assertThat(json("[{'a':1,'_id':{'$oid':'65f1'}}]").column("_id")).containsExactly("65f1");
  }

  @Test
  void plainValuesAndEmptyListsAreTablesToo() {
    assertThat(json("[3,4]").column("value")).containsExactly(3L, 4L);
    assertThat(json("[]").rows()).isEmpty();
    assertThat(json("{'total':0,'items':[]}").rows()).isEmpty();
    assertThat(json("{'name':'Ann','tags':[]}").lines()).containsExactly("Ann|[]");
  }

  @ParameterizedTest
  @ValueSource(strings = {"{'a':1}\n{'a':", "[{'a':1},\n{'a':2}", "{'a':1}\n{'a':1,'a':2}"})
  void brokenJsonIsRefusedWithItsLine(String text) {
    assertThatThrownBy(() -> json(text))
        .hasMessageContaining("t.json cannot be read: it is not valid JSON at line 2");
  }
}
