package io.recordsmcp.engine.read;

import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.call.Call;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.call.RecordsException;
import io.recordsmcp.call.Workers;
import io.recordsmcp.config.Section;
import io.recordsmcp.spi.DataType;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Handle;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ObjectSummary;
import io.recordsmcp.spi.Page;
import io.recordsmcp.spi.Pushdown;
import io.recordsmcp.spi.Restarts;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.Scan;
import io.recordsmcp.spi.ScanRequest;
import io.recordsmcp.spi.Source;
import io.recordsmcp.spi.SourceType;
import io.recordsmcp.testing.Reference;
import io.recordsmcp.testing.TestServer;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/**
 * How the engine reads a source whose two tables, a and b, have the pages that a test gives them.
 */
final class TableReadsTest implements SourceType, Source {
  private static final String BOTH = "SELECT (SELECT sum(_id) FROM a), (SELECT sum(_id) FROM b)";

  private final List<String> reads = new CopyOnWriteArrayList<>();
  private final List<Long> finished = new CopyOnWriteArrayList<>();
  private volatile Pages pages = (table, position, restarts) -> twoPages(position);

  @AutoClose private TestServer server = new TestServer("sources: {src: {type: paged}}", this);

  private interface Pages {
    Page read(String table, String position, Restarts restarts);
  }

  @Test
  void aRestartReadsOnlyItsOwnTableAgainAndEachCallHasItsOwn() {
    pages =
        (table, position, restarts) -> {
          if (table.equals("b") && !position.isEmpty()) {
            restarts.onceFor("a doubt");
            return twoPages(position).withCaveat("It is in doubt.");
          }
          return twoPages(position);
        };
    for (int call = 1; call <= 2; call++) {
      JsonNode answer = server.json("query", "sql", BOTH);
      assertThat(Reference.rowsOf(answer)).containsExactly("6|6");
      assertThat(answer.path("status").asString()).isEqualTo("partial");
      assertThat(reads).filteredOn("b 2"::equals).hasSize(2 * call);
      assertThat(reads).filteredOn(read -> read.startsWith("a")).hasSize(2);
    }
  }

  @Test
  void oneTablesFailureLeavesTheOthersPagesInTheCache() {
    assertThat(server.rows("SELECT sum(_id) FROM a")).containsExactly("6");
    pages =
        (table, position, restarts) -> {
          throw new RecordsException(ErrorCode.SOURCE_REFUSED, "No.");
        };
    assertThat(server.error("query", "sql", BOTH)).contains("No.");
    assertThat(server.rows("SELECT sum(_id) FROM a")).containsExactly("6");
  }

  @Test
  void aFetchFromBeforeFreshCannotPutItsPageBack() {
    CompletableFuture<Boolean> asked = new CompletableFuture<>();
    CompletableFuture<Page> slow = new CompletableFuture<>();
    pages = (table, position, restarts) -> asked.complete(true) ? slow.join() : page(List.of(), 7);
    String sql = "SELECT sum(_id) FROM a";
    CompletableFuture<List<String>> earlier = Workers.start(() -> server.rows(sql));
    asked.join();
    assertThat(Reference.rowsOf(server.json("query", "sql", sql, "fresh", true)))
        .containsExactly("7");
    slow.complete(page(List.of(), 1));
    assertThat(earlier.join()).containsExactly("1");
    assertThat(server.rows(sql)).containsExactly("7");
  }

  @Test
  void aCopyCountsARecordThatCameTwiceOnce() {
    assertThat(server.sync("src.a").orElseThrow().records()).isEqualTo(3);
    assertThat(finished).containsExactly(3L);
  }

  @Test
  void copyingGoesOnAfterAFaultOfOurOwn() {
    CompletableFuture<Boolean> reachedTheNext = new CompletableFuture<>();
    pages =
        (table, position, restarts) -> {
          if (table.equals("a")) {
            throw new IllegalStateException("a fault that this test has made");
          }
          reachedTheNext.complete(true);
          return twoPages(position);
        };
    server.close();
    server = new TestServer("sources: {src: {type: paged, copy: always}}", this);
    server.keepCopies();
    assertThat(reachedTheNext).succeedsWithin(Duration.ofMinutes(1));
    assertThat(reads).startsWith("a ");
  }

  @Override
  public String name() {
    return "paged";
  }

  @Override
  public boolean isRemote() {
    return true;
  }

  @Override
  public Source create(String sourceName, Section settings, Context context) {
    return this;
  }

  @Override
  public List<ObjectSummary> objects(Call call) {
    return List.of(ObjectSummary.of("a", "", Handle.NONE), ObjectSummary.of("b", "", Handle.NONE));
  }

  @Override
  public ObjectSchema describe(ObjectSummary object, Call call) {
    List<Field> id = List.of(Field.of(ObjectSchema.ID, DataType.Scalar.BIGINT));
    return new ObjectSchema(object.name(), "", id, "", List.of(), List.of(), Handle.NONE);
  }

  @Override
  public Scan plan(ScanRequest request) {
    return scan(request.object().name(), new Restarts());
  }

  @Override
  public Scan open(ScanRequest request, Restarts restarts, Call call) {
    return scan(request.object().name(), restarts);
  }

  private Scan scan(String table, Restarts restarts) {
    return new Scan() {
      @Override
      public Pushdown pushdown() {
        return Pushdown.NOTHING;
      }

      @Override
      public Page read(String position, Call call) {
        reads.add(table + " " + position);
        return pages.read(table, position, restarts);
      }

      @Override
      public List<String> finish(long records, OptionalLong total, Call call) {
        finished.add(records);
        return List.of();
      }
    };
  }

  /** They overlap in one record. */
  private static Page twoPages(String position) {
    return position.isEmpty() ? page(List.of("2"), 1, 2) : page(List.of(), 2, 3);
  }

  private static Page page(List<String> next, long... ids) {
    List<Row> rows = LongStream.of(ids).mapToObj(id -> new Row(List.of(id))).toList();
    return new Page(rows, OptionalLong.empty(), next, List.of());
  }
}
