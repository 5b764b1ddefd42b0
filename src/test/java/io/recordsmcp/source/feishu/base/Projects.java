package io.recordsmcp.source.feishu.base;

import static io.recordsmcp.source.feishu.base.FakeTable.links;
import static io.recordsmcp.source.feishu.base.FakeTable.options;
import static io.recordsmcp.source.feishu.base.FakeTable.person;
import static io.recordsmcp.source.feishu.base.FakeTable.result;
import static io.recordsmcp.source.feishu.base.FakeTable.segments;
import static io.recordsmcp.testing.ExpectedTable.column;
import static io.recordsmcp.testing.TestServer.object;

import io.recordsmcp.spi.DataType.ListOf;
import io.recordsmcp.spi.DataType.Member;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.DataType.Struct;
import io.recordsmcp.testing.ExpectedTable;
import io.recordsmcp.text.Json;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/** An invented base of tasks and projects, as Base spells it and as an answer must. */
public final class Projects {
  private static final List<String> STATUSES = List.of("Open", "Blocked", "Done", "待定");
  private static final List<String> TAGS = List.of("ui", "UI", "api", "docs");
  private static final List<String> TITLES =
      List.of(
          "Fix login", "fix LOGIN", " Fix login ", "Ｆix login", "O'Brien's 100%", "检查 设备", "Plan");
  private static final List<String> PEOPLE = List.of("Ann", "Bo", "Chen");
  private static final int PROJECTS = 30;

  final FakeTable projects =
      new FakeTable("tblProjects", "projects")
          .field("name", 1, "Text")
          .field("budget", 2, "Currency", "formatter", "0.00", "currency_code", "CNY");
  final FakeTable tasks =
      new FakeTable("tblTasks", "tasks")
          .field("title", 1, "Text")
          .field("status", 3, "SingleSelect", "options", options(STATUSES))
          .field("tags", 4, "MultiSelect", "options", options(TAGS))
          .field("hours", 2, "Number", "formatter", "0.0")
          .field("stars", 2, "Rating", "formatter", "0")
          .field("due", 5, "DateTime", "date_formatter", "yyyy/MM/dd")
          .field("done", 7, "Checkbox")
          .field("owner", 11, "User", "multiple", false)
          .field("project", 18, "SingleLink", "table_id", "tblProjects", "multiple", false)
          .field("cost", 20, "Formula", "formula_expression", "hours*8");

  private final List<ObjectNode> taskRows = new ArrayList<>();
  private final List<ObjectNode> projectRows = new ArrayList<>();
  private final Random random = new Random(13);

  public Projects(int size) {
    for (int index = 0; index < PROJECTS; index++) {
      projects.add(
          "recP" + index, object("name", segments("Project " + index), "budget", index * 250.5));
      projectRows.add(
          object("_id", "recP" + index, "name", "Project " + index, "budget", index * 250.5));
    }
    for (int index = 0; index < size; index++) {
      String id = "rec" + Integer.toString(46_656 + index * 7_919 % 100_003, 36);
      ObjectNode cells = Json.object();
      ObjectNode row = object("_id", id, "done", false);
      // Some rows are blank.
      if (index % 97 != 5) {
        fill(index, cells, row);
      }
      tasks.add(id, cells);
      taskRows.add(row);
    }
  }

  public FakeBase serve() {
    return serve(Readings.STRICT);
  }

  FakeBase serve(Readings readings) {
    return new FakeBase(readings, tasks, projects);
  }

  public List<ExpectedTable> expected(boolean withLinkNames) {
    Member id = column("_id", Scalar.VARCHAR);
    Struct named = Struct.of(id, column("_name", Scalar.VARCHAR));
    List<Member> columns =
        List.of(
            id,
            column("title", Scalar.VARCHAR),
            column("status", Scalar.VARCHAR),
            column("tags", new ListOf(Scalar.VARCHAR)),
            column("hours", Scalar.DOUBLE),
            column("stars", Scalar.BIGINT),
            column("due", Scalar.TIMESTAMPTZ),
            column("done", Scalar.BOOLEAN),
            column("owner", named),
            column("cost", Scalar.DOUBLE),
            column("project_ids", new ListOf(Scalar.VARCHAR)),
            column("project", new ListOf(named)));
    return List.of(
        table("tasks", columns.subList(0, columns.size() - (withLinkNames ? 0 : 1)), taskRows),
        new ExpectedTable(
            "projects",
            List.of(id, column("name", Scalar.VARCHAR), column("budget", Scalar.DOUBLE)),
            projectRows));
  }

  private static ExpectedTable table(String name, List<Member> columns, List<ObjectNode> rows) {
    List<ObjectNode> filled = new ArrayList<>();
    for (ObjectNode row : rows) {
      ObjectNode cells = Json.object();
      columns.forEach(column -> cells.set(column.name(), row.get(column.name())));
      filled.add(cells);
    }
    return new ExpectedTable(name, columns, filled);
  }

  private void fill(int index, ObjectNode cells, ObjectNode row) {
    String title = index % 61 == 7 ? "Zephyr " + index : pick(TITLES);
    String status = pick(STATUSES);
    List<String> tags = Stream.of(pick(TAGS), pick(TAGS)).distinct().toList();
    BigDecimal hours = BigDecimal.valueOf(random.nextInt(640) - 40L).divide(BigDecimal.valueOf(16));
    BigDecimal cost = hours.multiply(BigDecimal.valueOf(8));
    int stars = 1 + random.nextInt(5);
    Instant due =
        Instant.parse("2026-01-01T00:00:00Z").plusSeconds(random.nextInt(120 * 24) * 3_600L);
    boolean done = random.nextBoolean();
    String owner = pick(PEOPLE);
    int project = random.nextInt(PROJECTS + 2);
    ObjectNode link = object("_id", "recP" + project);
    List<List<ObjectNode>> values =
        List.of(
            List.of(
                object("title", segments(title.substring(0, 2), title.substring(2))),
                object("title", title)),
            List.of(object("status", status), object("status", status)),
            List.of(object("tags", tags), object("tags", tags)),
            List.of(
                object("hours", hours, "cost", result(2, List.of(cost))),
                object("hours", hours, "cost", cost)),
            List.of(object("stars", stars), object("stars", stars)),
            List.of(object("due", due.toEpochMilli()), object("due", due.toString())),
            List.of(object("done", done), object("done", done)),
            List.of(
                object("owner", List.of(person(owner))),
                object("owner", object("_id", "ou_" + owner, "_name", owner))),
            List.of(
                object("project", links("recP" + project)),
                object(
                    "project_ids",
                    List.of("recP" + project),
                    "project",
                    List.of(
                        project < PROJECTS
                            ? link.put("_name", "Project " + project)
                            : link.putNull("_name")))));
    cells.set("project", links());
    for (List<ObjectNode> spellings : values) {
      if (random.nextInt(8) > 0) {
        cells.setAll(spellings.get(0));
        row.setAll(spellings.get(1));
      }
    }
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
