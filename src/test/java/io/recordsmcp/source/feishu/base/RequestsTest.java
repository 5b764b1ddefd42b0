package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.testing.TestServer.object;
import static org.assertj.core.api.Assertions.assertThat;

import io.recordsmcp.testing.FakeVendor.Received;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** What Base is sent, and how little. */
final class RequestsTest extends WithBase {
  private final Projects projects = new Projects(1_200);

  @BeforeEach
  void serve() {
    start(projects.tasks, projects.projects);
  }

  @Test
  void aPageACountAndARecordTakeOneRequestEach() {
    assertThat(endpoints(requestsFor("SELECT title FROM tasks LIMIT 50")))
        .containsExactly("search");
    assertThat(endpoints(requestsFor("SELECT count(*) FROM tasks WHERE status = 'Open' AND done")))
        .containsExactly("search");
    assertThat(endpoints(requestsFor("SELECT max(due) FROM tasks"))).containsExactly("search");
    assertThat(endpoints(requestsFor("SELECT sum(budget) FROM projects")))
        .containsExactly("search");
    assertThat(endpoints(requestsFor("SELECT name FROM projects WHERE _id IN ('recP1', 'recP2')")))
        .containsExactly("batch_get");
  }

  @Test
  void aWholeScanPagesInTheUrlBetweenTwoRevisions() {
    List<Received> requests = requestsFor("SELECT status, avg(hours) FROM tasks GROUP BY status");

    assertThat(endpoints(requests))
        .containsExactly("search", "tables", "search", "search", "tables");
    assertThat(requests.get(2).path()).contains("page_size=500&page_token=");
    assertThat(requests.get(2).text())
        .isEqualTo("{\"field_names\":[\"status\",\"hours\"],\"automatic_fields\":false}");
  }

  @Test
  void inIsSentAsAlternativesAndAnEmptyTestWithAnEmptyList() {
    JsonNode filter =
        requestsFor("SELECT count(*) FROM tasks WHERE status IN ('Open', 'Done') AND hours IS NULL")
            .get(0)
            .body()
            .path("filter");

    assertThat(filter.at("/children/0/conjunction").asString()).isEqualTo("or");
    assertThat(filter.at("/children/0/conditions").findValues("value"))
        .hasToString("[[\"Open\"], [\"Done\"]]");
    assertThat(filter.at("/conditions/0"))
        .isEqualTo(object("field_name", "hours", "operator", "isEmpty", "value", List.of()));
  }

  @Test
  void aMorningRowIsBeforeNoonOfItsDay() {
    projects.tasks.add(
        "recMorning", object("due", Instant.parse("2025-06-10T01:00:00Z").toEpochMilli()));
    String sql =
        "SELECT _id FROM tasks WHERE due < '2025-06-10 12:00' AND due > '2025-06-10 08:00'";

    assertThat(server.rows(sql)).containsExactly("recMorning");
    assertThat(requestsFor(sql))
        .singleElement()
        .matches(request -> request.text().contains("ExactDate"));
  }

  @Test
  void aDateIsSentEvenIfTheFirstRecordsShareOneDay() {
    projects
        .tasks
        .records
        .subList(0, 300)
        .forEach(record -> record.withObjectProperty("fields").put("due", 1_700_000_000_000L));

    assertThat(requestsFor("SELECT count(*) FROM tasks WHERE due >= '2026-04-20'"))
        .singleElement()
        .matches(request -> request.text().contains("ExactDate"));
  }

  @Test
  void anUnknownOptionIsNoRowsUnlessItIsNew() {
    String sql = "SELECT count(*) FROM tasks WHERE status = 'Late'";
    assertThat(server.rows(sql)).containsExactly("0");
    assertThat(endpoints(requestsFor(sql))).containsExactly("fields");

    projects
        .tasks
        .definition("status")
        .orElseThrow()
        .withArray("/property/options")
        .add(object("name", "Late"));
    projects.tasks.add("recLate", object("status", "Late"));

    assertThat(server.rows(sql)).containsExactly("1");
  }

  @Test
  void namesAreFetchedOnlyWhenReadAndOnlyOnce() {
    assertThat(requestsFor("SELECT count(DISTINCT project_ids) FROM tasks"))
        .isNotEmpty()
        .noneMatch(request -> request.path().contains("tblProjects"));
    assertThat(endpoints(requestsFor("SELECT count(DISTINCT project[1]._name) FROM tasks")))
        .containsOnlyOnce("batch_get");
  }

  @Test
  void aStatementThatReadsOnlyALinksIdsFetchesNoNames() {
    Stream.of(
            "SELECT sum(len(project)), max(project[1]._id) FROM tasks WHERE project IS NOT NULL",
            "SELECT count(DISTINCT [x._id FOR x IN t.project]) FROM tasks t",
            "SELECT x._id, count(*) FROM tasks t, unnest(t.project) u(x) GROUP BY u.x._id")
        .forEach(
            sql ->
                assertThat(endpoints(requestsFor(sql)))
                    .as(sql)
                    .isNotEmpty()
                    .doesNotContain("batch_get"));
  }

  @Test
  void anyOtherUseOfALinkHasItsNames() {
    Stream.of(
            "SELECT project FROM tasks WHERE len(project) > 0",
            "SELECT project[1] FROM tasks",
            "SELECT [x FOR x IN project IF x._id <> ''] FROM tasks",
            "SELECT list_transform(project, x -> x::VARCHAR) FROM tasks",
            "SELECT x._id, x FROM tasks, unnest(project) u(x)",
            "SELECT x['_name'] FROM tasks, unnest(project) u(x)",
            "SELECT u FROM tasks, unnest(project) u(x)",
            "SELECT u.* FROM tasks, unnest(project) u(x)",
            "SELECT t FROM tasks t WHERE project IS NOT NULL LIMIT 5",
            "SELECT p[1]._name FROM (SELECT project AS p FROM tasks)")
        .forEach(sql -> assertThat(answer(sql)).as(sql).contains("Project 1"));
  }

  @Test
  void manyNamesComeByThePage() {
    FakeTable many =
        new FakeTable("tblMany", "many").field("to", 18, "SingleLink", "table_id", "tbln");
    IntStream.range(0, 1_000)
        .forEach(
            index ->
                many.add("recM" + index, object("to", FakeTable.links("rec" + (999 - index)))));
    base.bases.put(FakeBase.TOKEN, List.of(many, numbers("n", 1_000)));
    String sql = "SELECT sum(\"to\"[1]._name::INT) FROM many";

    assertThat(server.rows(sql)).containsExactly("499500");
    assertThat(endpoints(requestsFor(sql))).doesNotContain("batch_get").hasSize(7);
  }

  @Test
  void aJoinSendsTheOtherSidesKeys() {
    String id = projects.tasks.records.get(0).path("record_id").asString();
    assertThat(
            endpoints(
                requestsFor(
                    "SELECT t.title FROM (VALUES ('"
                        + id
                        + "')) v(id) JOIN tasks t ON t._id = v.id")))
        .containsExactly("batch_get");
    assertThat(server.text("get-schema", "object", "tasks"))
        .contains("list_contains(tasks.project_ids, projects._id)");
  }

  @Test
  void aBaseGetsOneRequestAtATime() {
    AtomicInteger underWay = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    base.misbehave(
        (request, proper) -> {
          most.accumulateAndGet(underWay.incrementAndGet(), Math::max);
          server.newCall().pause(Duration.ofMillis(5));
          underWay.decrementAndGet();
          return proper.get();
        });

    answer(
        "SELECT (SELECT sum(hours) FROM tasks), (SELECT sum(stars) FROM tasks), sum(budget) FROM"
            + " projects");

    assertThat(most).hasValue(1);
  }
}
