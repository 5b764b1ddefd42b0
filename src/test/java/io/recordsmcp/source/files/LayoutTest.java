package io.recordsmcp.source.files;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.source.files.Spreadsheet.Format;
import io.recordsmcp.source.files.Tables.Result;
import io.recordsmcp.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Rows stand with ; between them. A row that begins with ! is not a record, and ? may not be one.
 */
class LayoutTest {
  @TempDir Path folder;

  private Result read(String rows, Format format, String... settings) throws IOException {
    return Spreadsheet.of(rows.replaceAll("(^|;)[!?]", "$1")).readAs(format, folder, settings);
  }

  private static long records(String rows) {
    return Stream.of(rows.split(";", -1))
        .filter(row -> !row.isEmpty() && !row.startsWith("!"))
        .count();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "!day,memo,in,out;2024-05-01,pay,4100.5,;2024-05-02,rent,,950;2024-05-03,gas,,61.2;;!本币累计,,4100.5,1011.2",
        "!city,n,sum;Омск,3,120;Тула,5,340;Сочи,9,275;!Итого,17,735",
        "!city,sales;Lyon,1204.5;Nice,880.25;Metz,310;!Ensemble,2394.75",
        "!zone,homes,fee;!全市,21,940;东区,4,130;南区,9,310;西区,8,500",
        "!name,score;Ann,12;Bo,21;Cy,63;!Total,96;!Mittel,32",
        "!name,score;Ann,12;Bo,21;Cy,63;!Mean,32;!Total,96",
        "!name,score;Ann,120;Bo,215;Cy,630;?,965",
        "!no,item,qty,price,cost;1,a,2,5,10;2,b,3,7,21;3,c,4,9,36;?,,9,,67",
        "!no,item,qty,price,cost;1,a,21,5,105;2,b,32,7,224;3,c,44,9,396;!,,97,,725",
        "!area,rep,n;Nord,a,110;Nord,b,205;!Nord gesamt,,315;Süd,c,50;!Süd gesamt,,50;!Alle,,365",
        "!area,rep,n;!Nord,,315;Nord,a,110;Nord,b,205;!Süd,,127;Süd,c,50;Süd,d,77",
        "!item,kg;Apples,112;Pears,205;!Fruit,317;Beans,51;Peas,78;!Greens,129",
        "!y,q,m,n;A,1,a,11;A,1,b,23;!A,Q1,,34;A,2,c,45;A,2,d,17;!A,Q2,,62;!A,,,96;B,1,a,8;B,1,b,31;!B,Q1,,39;!B,,,39",
        "!part,share;Iron,33.3;Zinc,33.3;Lead,33.3;!Total,100",
        "!site,cost;A,1;A,2;!小计,3;B,4",
        "!item,qty;Nuts,5;Bolts,7;!Note: counted on Monday",
        "!item,qty,price;Nuts,5,2;Bolts,7,3;!資料來源：總務處;!Prepared by: Ann,,Checked by: Bo",
        "!item,qty,price;Nuts,5,2;Bolts,7,3;?All figures are provisional and unaudited",
        "!no,item,qty;1,Nuts,5;2,Bolts,7;!以下空白",
        "!```csv;!id,qty;9,5;10,7;!```",
        "!id,qty;9,5;!# second batch, from May;10,7;!#end",
        "!item,qty,price,cost;?Fruit;apple,5,2,10;pear,7,3,21;?Greens;bean,1,9,9;pea,4,4,16",
        "!Stock page 1;!item,qty;Nuts,5;!Stock page 2;!item,qty;Bolts,7",
        "!Artikel,Menge,Preis;!Item,Quantity,Price;Mutter,5,2;Bolzen,7,3",
        "!姓名,城市;!Name,City;张三,北京;李四,上海",
        "!id,Q1,Q2;!Response,How old are you?,Your town;1,34,Oslo;2,51,Rome",
        "!day,heat,rain;!yyyy-mm-dd,°C,mm;2024-05-01,12,0;2024-05-02,14,3",
        "!item,net,tax;!,元,元;Nuts,5,2;Bolts,7,3",
        "!Account,4711;!Holder,Ann;!Opened,2020-01-05;;!day,amount;2024-05-01,9;2024-05-02,12",
        "!kind,sum;!Metal,40;!Wood,2;;!day,item,qty,cost;2024-05-01,a,1,40;2024-05-02,b,2,1;2024-05-03,c,2,1",
        "!item,cost;rent,900;power,120;;?kind,all;housing,900;energy,120",
        "!item,cost;rent,900;power,120;;!kind,cost;!housing,900;!energy,120",
        "!a,n;x,1;y,2;z,3",
        "!a,n;Ann,10;Bo,20;Cy,30",
        "!id,qty,cost;1,10,100;2,20,200;3,30,300",
        "!a,n;a,1;b,2;c,3;d,6",
        "!a,n;Ann,1;Bo,1;Cy,2;Di,3;Ed,5;Flo,8;Gus,13",
        "!day,n;2024-05-01,100;2024-05-02,200;2024-05-03,300;2024-05-04,600",
        "!firm,sales;Acme,5;Total Wine,60;Zenit,6",
        "!item,qty,price;,pending,pending;nuts,5,2.5;bolts,7,3.5",
        "!name,math,art;Ann,1,2;Bo,,;Cy,3,4;Di,,",
        "!colour,n;#fff,1;#000,;#f00,3",
        "!name,score;Ann,absent;Bo,4;Cy,5",
        "!name,n;Ann,1;;Bo,2;;Cy,late;;Di,4",
        "!id,name,,q1,q2;1,Ann,,5,6;2,Bo,,7,9",
        "!city,sales;Lyon,100;Nice,250;Metz,650;?Ensemble,1000",
        "!#明细;!#账号：1;!#-----;!no,fee;`1001,`12.5;`1002,`7;!#-----;!#合计：2笔;!#导出",
        "!day,no,fee;2024-05-01,A1,12.5;2024-05-02,A2,7.25;!orders,fees,refunds;!2,19.75,0",
        "!id,q1,q2;!Respondent,Do you like it?,Why?;r1,yes,cheap;r2,no,slow",
        "!Name,Ann;!Card,6222;!From,2024-01-01;!To,2024-03-31;;!day,memo,n;2024-03-01,a,5;2024-03-02,b,9",
        "!area,rep,n;华北,a,100;华北,b,200;!华北计,,300;华南,c,50;华南,d,70;!华南计,,120",
        "!item,qty,price;,TBC,TBC;bolts,7,3.5;pins,1,2",
        "!city,sales;Lyon,100;Nice,200;Metz,300;?Ensemble,600",
        "!firm,sales;Acme,5;Zenit,6;?Total,7",
        "!name,score;Ann,12;Bo,21;Cy,63;!Total,96;?Best,63",
        "!day,memo,n;2024-05-01,a,5;2024-05-02,b,9;?Balance,,77",
        "!Account,Main;?Period,March;item,amount;rent,900;power,120",
        // Chance sums.
        "!name,hours,pay;Ann,7.5,137.78;Bo,12.25,225.03;Cy,9,165.33;Di,28.75,528.14;Ed,6,110.22",
        "!part,shelf,n;a,S1,31;b,S2,18;c,S3,25;d,,74;e,S4,12",
        "!week,calls;31,14;30,9;29,17;28,11;27,13;26,64;25,8",
        "!no,guest,paid;1,Ann,3;2,Bo,4;3;4;5;6;7;8;9;10;11;12",
        "!item,price;Mug,9.99;Lid,10;Tray,20;Pot,39.99;Cup,9.99",
        "!film,qty,amount;?Sum of Us,18,330.66;Jaws,7,128.59;Up,9,165.33;Alien,2,36.74",
        // Odd records.
        "!land,a,b;Peru,3,4;Saint Vincent and the Grenadines,,;Togo,5,6;Bosnia and Herzegovina,,",
        "!film,year,prize;Dune,1984,no;Che: Part One,2008,;Total Eclipse,1995,;Tron: Legacy,,",
        "!word,uses;sum,4;oak,9;total,7;elm,30;all,12;ash,2",
        "!car,loss,paid;A,Total,900;B,Partial,40;C,Partial,75;D,Total,310",
        "!name,age;Ann,31;Bo,25;Max,28",
        "!day,memo,kind,n;2024-05-01,pay,bank,5;,rent,cost,;;;,fee,debt,;,tax,debt,;2024-05-09,gas,,7",
        "!Guest list;;!no,day,name,badge;1,,,;2,,,;3,,,;4,,,",
        "!land,a,b;Aruba,,;Chad,6,9;Cuba,3,8;Saint Lucia,,;Togo,7,8;Yemen,1,2",
        "!film,year,takings;Up,2009,7.3;Jaws,1975,4.7;Alien,1979,1.5;Total Recall,1990,26.1",
        // Rows that are named, or doubted.
        "!MATNR,WERKS,MENGE;?Material,Plant,Quantity;Bolt,Leeds,12;Nut,York,31",
        "!sku,a,b;A1,1,2;A2,2,3;A3,4,5;;?Record count,3,",
        "!item,n,fee;Glue,13,407.22;Oil,8,438.59;Nuts,21,490.02;!,42,1335.83;!Средн.,14,445.28",
        "!area,item,n;!,,2475;!== NORTH ==;N,a,259;N,b,225;N,c,447;!== SOUTH"
            + " ==;S,d,665;S,e,12;S,f,867",
        "!site,rate,n;a,91.5,70;b,93.1,85;c,97.2,40;?Target,95,;?Median,93.1,",
        "!sku,a,b,c;101,4,,;102,,7,;;!Applied filters: sku is not blank",
        "!A01,A02,A03;?name,town,n;Ann,Oslo,4;Bo,Rome,9",
        "!Thanks;!to the"
            + " team,,,again;!read,these,lines,first;!Name,Team,Age,Score;Ann,Red,30,4;Bo,Red,41,7",
        "!key,value;Key,K-7;Colour,red;Made,2020-01-05;Mass,2.5",
        "!Model,K-7;?Colour,red;Made,2020-01-05;Mass,2.5",
        "!item,qty;!== FRUIT ==;apple,5;pear,7;!== GREENS ==;bean,1;pea,4",
        "!year,sex,n;!2023,Total,205;2023,men,98;2023,women,107;!2024,Total,231;2024,men,112;2024,women,119"
      })
  void eachRowGetsItsRole(String rows) throws IOException {
    for (Format format : List.of(Format.CSV, Format.XLSX)) {
      Result table = read(rows, format);

      assertThat(table.rows())
          .as("%s %s: %s", rows, format, table.notes())
          .hasSize((int) records(rows));
      assertThat(table.caveats()).as("%s %s", rows, format).hasSize(rows.contains(";?") ? 1 : 0);
    }
  }

  @ParameterizedTest
  @EnumSource(Format.class)
  void everyFormatGivesTheSameTable(Format format) throws IOException {
    Result table =
        read(
            "Rent &"
                + " fees,<,<,<;site,day,Cost,<;^,^,rent,fee;东区,2024-03-05,1200.5,N/A;b,2024-03-06,7,3;Total,,1207.5,3",
            format);

    assertThat(table.fields())
        .containsExactly("site VARCHAR", "day DATE", "Cost_rent DECIMAL(38,1)", "Cost_fee BIGINT");
    assertThat(table.lines()).containsExactly("东区|2024-03-05|1200.5|null", "b|2024-03-06|7.0|3");
    assertThat(table.notes()).contains("The header is rows 2 to 3", "Row 6 ('Total') is a total");
    assertThat(table.caveats()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          shop,2023,<,2024,<;^,n,sum,n,sum;a,1,10,2,25   | shop 2023_n 2023_sum 2024_n 2024_sum
          ,2023,<,2024,<;shop,n,sum,n,sum;a,1,10,2,25    | shop 2023_n 2023_sum 2024_n 2024_sum
          shop,Sales,<;^,2023,2024;a,1,10                | shop Sales_2023 Sales_2024
          shop,A,<,<,<;^,in,<,out,<;^,n,x,n,x;a,1,5,2,25 | shop A_in_n A_in_x A_out_n A_out_x
          Report,,2024-03-05;shop,n,x,y;a,1,10,4         | shop n x y
          """)
  void aGroupsLabelIsPartOfItsColumnsNames(String rows, String names) throws IOException {
    for (Format format : List.of(Format.CSV, Format.XLSX)) {
      Result table = read(rows, format);

      assertThat(table.fields())
          .map(field -> field.replaceFirst(" .*", ""))
          .containsExactly(names.split(" ", -1));
      assertThat(table.rows()).hasSize(1);
    }
  }

  @Test
  void aTranslationOrAUnitIsTheColumnsLabel() throws IOException {
    Result table = read("名称,重量;Name,Weight;,(kg);螺栓,9;螺母,120", Format.CSV);

    assertThat(table.field("重量").label()).isEqualTo("Weight (kg)");
    assertThat(table.column("重量")).containsExactly(9L, 120L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          order,item,fee;7001,a,15;^,b,^;7350,c,8 | 7001/a/15 7001/b/null 7350/c/8
          site,year,n;a,2023,1;b,^,5;c,2024,9     | a/2023/1 b/2023/5 c/2024/9
          """)
  void aMergedKeyIsRepeatedAndAMergedAmountIsNot(String rows, String records) throws IOException {
    Result table = read(rows, Format.XLS);

    assertThat(table.lines()).containsExactly(records.replace('/', '|').split(" ", -1));
    assertThat(table.caveats()).isEmpty();
  }

  @Test
  void aMergedNumberThatMayBeEitherIsReported() throws IOException {
    assertThat(read("site,x,item;a,317,p;^,^,q;b,42,r;^,^,s", Format.XLSX).caveats())
        .singleElement()
        .asString()
        .contains("t.x", "merged");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "item,cost;a,9;b,12;c,40;;Shares;kind,n,part;x,1,0.25",
        "item,cost,,kind,n,part;a,9,,x,1,0.25;b,12;c,40"
      })
  void eachTableIsAnObjectAndTheMainOneKeepsTheName(String rows) throws IOException {
    for (Format format : List.of(Format.CSV, Format.ODS)) {
      Result main = read(rows, format);

      assertThat(main.lines()).containsExactly("a|9", "b|12", "c|40");
      assertThat(main.notes()).contains("_table_2");
      assertThat(new Tables(folder).read("t_table_2").lines()).containsExactly("x|1|0.25");
    }
  }

  @Test
  void aLongTableIsJudgedLikeAShortOne() {
    StringBuilder text = new StringBuilder("group,item,n\n");
    long all = 0;
    for (int group = 1; group <= 2_500; group++) {
      text.append(
          "g%1$d,a,%1$d\ng%1$d,b,%2$d\nZwischenstand,,%3$d\n"
              .formatted(group, group + 7, 2 * group + 7));
      all += 2L * group + 7;
    }
    Result table = new Tables(folder).csv(text + "Alles,," + all + "\n\nkind,share\nx,1\n");

    assertThat(table.rows()).hasSize(5_000);
    assertThat(table.notes()).contains("and 2,497 more are totals", "(set range to read it)");
    assertThat(table.caveats()).isEmpty();
  }

  @Test
  void aDoubtNamesTheRowAndItsCureWorks() throws IOException {
    String rows = "firm,sales;Acme,5;Zenit,6;Total,7";

    assertThat(read(rows, Format.CSV).caveats())
        .containsExactly(
            "t: Row 4 ('Total') may be a total, but counts as a record. Check in t_cells; WHERE"
                + " _row NOT IN (4) leaves out what is no record. Or add [4] to skip_rows or"
                + " keep_rows for this file.");
    for (String cure : List.of("skip_rows: [4]", "keep_rows: [4]", "range: 'A1:B3'")) {
      Result table = read(rows, Format.CSV, "files: {T.csv: {%s}}".formatted(cure));
      assertThat(table.rows()).hasSize(cure.startsWith("keep") ? 3 : 2);
      assertThat(table.caveats()).isEmpty();
    }
  }

  @Test
  void aHeaderThatMayBeARecordBelowNotesIsReported() throws IOException {
    Result table =
        read(
            "Thanks to all,,;Please read,the notes,first;Name,Team,Age;Al,Red,30;Bo,Blue,31",
            Format.CSV);

    assertThat(table.column("Age")).containsExactly(30L, 31L);
    assertThat(table.caveats())
        .singleElement()
        .asString()
        .contains("Row 3 ('Name') is read as the header");
  }

  @Test
  void followingTheAdviceHidesNoRowThatIsLeftOut() throws IOException {
    String rows = "firm,sales;a,5;b,6;Subtotal,11;c,4;d,9;Subtotal,12";

    assertThat(read(rows, Format.CSV, "files: {t.csv: {keep_rows: [7]}}").omissions())
        .containsExactly("t: row 4 is left out as a total; t_cells has every row.");
    assertThat(read(rows, Format.CSV, "files: {t.csv: {skip_rows: [7]}}").omissions())
        .containsExactly(
            "t: row 4 is left out as a total; row 7 is left out as set in skip_rows; t_cells has"
                + " every row.");
    assertThat(read(rows, Format.CSV, "files: {t.csv: {range: 'A1:B3'}}").omissions())
        .containsExactly("t: only A1:B3 is read, as range says; t_cells has every row.");
    assertThat(read("a,5;firm,sales;b,6", Format.CSV, "header_row: 2").omissions())
        .containsExactly("t: row 1 is left out above the header; t_cells has every row.");
  }

  @Test
  void theCellsAreTheSheetAsItStands() throws IOException {
    Spreadsheet sheet =
        Spreadsheet.of("Stock;item,n;a,5;b,7;Total,12;Note: rough;;kind,part,x;k,0.5,y");
    Files.write(folder.resolve("t.xlsx"), sheet.bytes(Format.XLSX));

    try (TestServer server =
        new TestServer("sources: {local: {type: files, path: '%s'}}".formatted(folder))) {
      assertThat(server.text("query", "sql", "SELECT sum(n) FROM t"))
          .startsWith(
              "Complete: 1 row. t: row 5 is left out as a total; row 6 is left out as a remark or"
                  + " heading; A8:C9 is read as another table; t_cells has every row.\n");
      assertThat(server.text("search", "query", "rough"))
          .startsWith("Complete: 0 hits. t: row 5 is left out");
      assertThat(server.rows("SELECT _row, item FROM t")).containsExactly("3|a", "4|b");
      assertThat(server.rows("SELECT concat_ws(' ', _row, _role, A, B, C) FROM local.t_cells"))
          .containsExactly(
              "1 remark Stock",
              "2 header item n",
              "3 record a 5",
              "4 record b 7",
              "5 total Total 12",
              "6 remark Note: rough",
              "7 blank",
              "8 other kind part x",
              "9 other k 0.5 y");
      assertThat(server.rows("SELECT _row FROM t_table_2_cells WHERE _role = 'record'"))
          .containsExactly("9");
      assertThat(TestServer.column(server.pages("get-schema"), "object"))
          .containsExactly("local.t", "local.t_table_2");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          item,n,,code,crop;a,4,,71,kale;b,5,,72,leek;All,=SUM(B2:B3),,73,peas;,,,74,corn;,,,75,beet | 5 | 0
          item,n,,code,crop;a,4,,71,kale;b,5,,72,leek;All,=SUM(B2:B3),,73,peas                       | 3 | 1
          item,n;a,4;b,5;;Shares;kind,n,x;k,=SUM(B2:B3),1;l,7,2;m,8,4                                | 3 | 0
          """)
  void aFormulaProvesNothingOfAnotherTable(String rows, int records, int doubts)
      throws IOException {
    Result table = read(rows, Format.XLS);

    assertThat(table.rows()).hasSize(records);
    assertThat(table.caveats()).hasSize(doubts);
  }

  @Test
  void aFilesOwnSettingsLeaveTheOthersAlone() throws IOException {
    Tables tables =
        new Tables(
                folder,
                "date_order: mdy",
                "files: {in/a.csv: {date_order: dmy}, c.xlsx: {sheets: {Sheet1: {range: 'B2:C'}}}}")
            .write("in/a.csv", "d\n03/04/2024\n")
            .write("b.csv", "d\n03/04/2024\n")
            .write("c.xlsx", Spreadsheet.of("p,q,r,s;t,x,y,u;v,1,2,w").bytes(Format.XLSX));

    assertThat(tables.read("in_a").lines()).containsExactly("2024-04-03");
    assertThat(tables.read("b").lines()).containsExactly("2024-03-04");
    assertThat(tables.read("c").fields()).containsExactly("x BIGINT", "y BIGINT");
  }

  @Test
  void aNewKindOfObjectTakesNoNameFromAnother() {
    Tables tables = new Tables(folder);
    Stream.of("a.csv", "a.ods", "a.csv.gz", "b.xlsb").forEach(name -> tables.write(name, ""));

    assertThat(tables.names()).containsExactly("a", "a_csv_gz", "a_ods", "b");
  }
}
