package io.recordsmcp.source.files;

import static io.recordsmcp.source.files.Tables.call;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.config.ConfigurationException;
import io.recordsmcp.config.ConfigurationFile;
import io.recordsmcp.source.files.format.FileFormat;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.Source;
import io.recordsmcp.text.Json;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Map;
import java.util.stream.IntStream;
import org.assertj.core.api.Assertions;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FilesSourceTest {
  /** Too many to be kept in memory. */
  private static final int MANY = 110_000;

  @TempDir Path folder;
  @TempDir Path outside;
  private Tables tables;

  @BeforeEach
  void open() {
    tables = new Tables(folder);
  }

  private static String numbers(int count) {
    return IntStream.rangeClosed(1, count)
        .mapToObj(Integer::toString)
        .collect(joining("\n", "n\n", "\n"));
  }

  private static Scan scan(Tables tables) {
    ObjectSchema schema = tables.describe("t");
    return Tables.plan(tables.source(), schema, schema.fields());
  }

  private static void assertFails(ThrowingCallable action, ErrorCode code, String message) {
    assertThatThrownBy(action)
        .hasMessageContaining(message)
        .isInstanceOfSatisfying(RecordsException.class, e -> assertThat(e.code()).isEqualTo(code));
  }

  private Source create(String yaml) {
    return new FilesSourceType()
        .create("local", ConfigurationFile.parse(yaml, Map.of(), folder), Tables.CONTEXT);
  }

  @Test
  void aTxtFileIsATableOnlyIfItStartsWithTabs() {
    // In UTF-16, the first byte of 上 is that of a line feed.
    tables.write("saved.TXT", "\ufeff上级\tn\r\n甲\t1\r\n".getBytes(UTF_16LE));
    tables.write("readme.txt", "Exports, by month\n\tand by site\n");

    assertThat(tables.names()).containsExactly("saved");
    assertThat(tables.read("saved").lines()).containsExactly("甲|1");
  }

  @Test
  void listsTableFilesAndPassesByTheRest() {
    for (String name :
        "B.CSV a.tsv 2024/c.jsonl ~$a.xlsx .hidden.csv .git/x.json read.me __MACOSX/d.csv"
            .split(" ", -1)) {
      tables.write(name, "");
    }

    assertThat(tables.names()).containsExactly("2024_c", "B", "a");
  }

  @Test
  void aNameThatTwoFilesWantGoesToNeither() {
    for (String name : "a.csv a.json a_csv.tsv x/b.csv y/b.csv y/c-d.csv".split(" ", -1)) {
      tables.write(name, "");
    }

    assertThat(tables.names()).containsExactly("a_csv_2", "a_json", "a_csv", "x_b", "y_b", "y_c-d");
    assertThat(tables.source().objects(call()))
        .flatExtracting(ObjectSummary::aliases)
        .contains("c-d", "y_c_d")
        .doesNotContain("a", "b", "a_csv");
  }

  @Test
  void thePathMayBeOneFile() {
    tables.write("export.txt", "a\tb\n1\t2\n").write("other.csv", "a\n1\n");

    Source source = create("path: export.txt");

    assertThat(source.objects(call())).extracting(ObjectSummary::name).containsExactly("export");
    assertThat(Tables.read(source, "export").lines()).containsExactly("1|2");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {path: nowhere}               | path: there is no file or folder
          {path: ., date_order: ymd}    | date_order: expected dmy or mdy
          {path: ., decimal_mark: dot}  | decimal_mark: expected point or comma
          {path: ., encoding: klingon}  | encoding: expected a name
          {path: ., files: {a.csv: {range: B3}}} | files.a.csv.range: expected cells
          {path: ., files: {a.csv: {skip_rows: [x]}}} | skip_rows: expected row numbers
          {path: ., encodng: GBK}       | encodng: unknown key
          """)
  void aWrongSettingStopsTheStart(String yaml, String message) {
    assertThatThrownBy(() -> create(yaml))
        .isInstanceOf(ConfigurationException.class)
        .hasMessageContaining(message);
  }

  @Test
  void linksAreFollowedOnlyWithinThePath() throws IOException {
    Path secret = Files.writeString(outside.resolve("secret.csv"), "a\n1\n");
    tables.write("real.csv", "a\n2\n");
    Files.createSymbolicLink(folder.resolve("inner.csv"), folder.resolve("real.csv"));
    Files.createSymbolicLink(folder.resolve("outer.csv"), secret);
    Files.createSymbolicLink(folder.resolve("away"), outside);
    Files.createSymbolicLink(folder.resolve("loop"), folder);
    Files.createSymbolicLink(folder.resolve("broken.csv"), folder.resolve("gone"));

    assertThat(tables.names()).containsExactly("inner", "real");
    assertThat(tables.read("inner").lines()).containsExactly("2");
  }

  @Test
  void aFileThatBecomesALinkAfterListingIsNotRead() throws IOException {
    ObjectSummary listed = tables.write("t.csv", "a\n1\n").source().objects(call()).get(0);
    Files.delete(folder.resolve("t.csv"));
    Files.createSymbolicLink(
        folder.resolve("t.csv"), Files.writeString(outside.resolve("s.csv"), "b\n2\n"));

    assertFails(() -> tables.source().describe(listed, call()), ErrorCode.DATA_CHANGED, "t.csv");
  }

  @Test
  void anUnreadableFileFailsAlone() {
    tables.write("good.csv", "a\n1\n").write("empty.csv", "").write("zeros.csv", new byte[500]);
    tables.write("cut.json", "{\"a\": [").write("cut2.xlsx", "PK\3\4 and no more");

    assertThat(tables.names()).containsExactly("cut", "cut2", "empty", "good", "zeros");
    assertThat(tables.read("good").lines()).containsExactly("1");
    assertFails(() -> tables.describe("empty"), ErrorCode.SOURCE_REFUSED, "it is empty");
    assertFails(() -> tables.describe("zeros"), ErrorCode.SOURCE_REFUSED, "it is not text");
    assertFails(() -> tables.describe("cut"), ErrorCode.SOURCE_REFUSED, "not valid JSON");
    assertFails(() -> tables.describe("cut2"), ErrorCode.SOURCE_REFUSED, "it is damaged");
  }

  @Test
  void aFaultOfOurOwnIsNotBlamedOnTheFile() {
    TableFile file = new TableFile(folder.resolve("t.csv"), "t.csv", FileFormat.CSV);
    Exception ofLibrary = (Exception) Assertions.catchThrowable(() -> Json.MAPPER.readTree("{"));

    assertThat(file.failure(new IllegalStateException(folder.toString())))
        .hasMessageContaining("a fault in records-mcp")
        .hasMessageNotContaining("damaged")
        .hasMessageNotContaining(folder.toString());
    assertThat(file.failure(ofLibrary)).hasMessageContaining("it is damaged");
  }

  @Test
  void aFilePastALimitIsRefused() throws IOException {
    try (RandomAccessFile sparse =
        new RandomAccessFile(folder.resolve("huge.csv").toFile(), "rw")) {
      sparse.setLength((4L << 30) + 1);
    }
    tables.write("long.csv", "a\n\"" + "x".repeat(5_000_000)).write("wide.csv", "a,".repeat(2_001));
    tables.write("deep.json", "[{\"a\":\"" + "x".repeat(5_000_000) + "\"}]");

    assertFails(() -> tables.describe("huge"), ErrorCode.LIMIT_EXCEEDED, "4,294,967,296 bytes");
    assertFails(() -> tables.describe("long"), ErrorCode.LIMIT_EXCEEDED, "4,000,000 characters");
    assertFails(() -> tables.describe("deep"), ErrorCode.LIMIT_EXCEEDED, "4,000,000 characters");
    assertFails(() -> tables.describe("wide"), ErrorCode.LIMIT_EXCEEDED, "2,000 columns");
    assertThat(tables.csv("a,".repeat(2_000)).fields()).hasSize(2_000);
  }

  @Test
  void aChangeShowsEvenIfTheSizeAndTimeStay() throws IOException {
    FileTime time = Files.getLastModifiedTime(Files.writeString(folder.resolve("t.csv"), "a\n1\n"));
    assertThat(tables.read("t").lines()).containsExactly("1");

    Files.setLastModifiedTime(Files.writeString(folder.resolve("t.csv"), "a\nx\n"), time);

    assertThat(tables.read("t").lines()).containsExactly("x");
  }

  @ParameterizedTest
  @ValueSource(ints = {5_000, MANY})
  void aChangeUnderAScanNeverMixesRows(int count) {
    Scan scan = scan(tables.write("t.csv", numbers(count)));
    String second = scan.read(Scan.START, call()).next().get(0);

    tables.write("t.csv", numbers(count + 1));

    assertFails(() -> scan.read(second, call()), ErrorCode.DATA_CHANGED, "changed");
    assertFails(() -> scan.read(Scan.START, call()), ErrorCode.DATA_CHANGED, "changed");
    assertFails(() -> scan(tables).read(second, call()), ErrorCode.DATA_CHANGED, "changed");
  }

  @Test
  void aPositionWorksTwiceAndAfterARestart() {
    Scan scan = scan(tables.write("t.csv", numbers(MANY)));
    Page first = scan.read(Scan.START, call());
    Page second = scan.read(first.next().get(0), call());

    assertThat(first.total()).hasValue(MANY);
    long next = first.rows().size() + 1L;
    assertThat(second.rows().get(0).values()).containsExactly(next, next, next + 1);
    assertThat(scan.read(first.next().get(0), call())).isEqualTo(second);
    assertThat(scan(new Tables(folder)).read(first.next().get(0), call())).isEqualTo(second);
    assertFails(() -> scan.read("-1", call()), ErrorCode.INVALID_REQUEST, "cursor");
    assertFails(
        () -> scan.read("999" + first.next().get(0), call()), ErrorCode.INVALID_REQUEST, "cursor");
  }

  @Test
  void longCellsMakeShortPages() {
    String cell = "x".repeat(100_000);
    tables.write("t.csv", "text\n" + (cell + "\n").repeat(100));

    assertThat(scan(tables).read(Scan.START, call()).rows()).hasSizeLessThan(100);
    assertThat(tables.read("t").column("text")).hasSize(100).containsOnly(cell);
  }

  @Test
  void aCancelledCallStopsTheStudyAndSpoilsNothing() {
    ObjectSummary listed = tables.write("t.csv", "a\n1\n").source().objects(call()).get(0);
    Call cancelled = call();
    cancelled.cancel();

    assertFails(
        () -> tables.source().describe(listed, cancelled), ErrorCode.CANCELLED, "cancelled");
    assertThat(tables.read("t").lines()).containsExactly("1");
  }
}
