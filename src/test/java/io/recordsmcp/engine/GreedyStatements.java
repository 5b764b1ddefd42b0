package io.recordsmcp.engine;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.IntStream;

/** Short statements that ask for gigabytes. */
public final class GreedyStatements {
  private GreedyStatements() {}

  public static List<String> all() {
    String hundred = "'" + "x".repeat(100) + "'";
    return List.of(
        "SELECT length("
            + "replace(".repeat(5)
            + hundred
            + (", 'x', " + hundred + ")").repeat(5)
            + ")",
        "WITH c0 AS (SELECT name AS s FROM demo.equipment)"
            + IntStream.range(1, 31)
                .mapToObj(
                    step -> ", c%d AS (SELECT s || s AS s FROM c%d)".formatted(step, step - 1))
                .collect(joining())
            + " SELECT max(md5(s)) FROM c30",
        "SELECT length(list_reduce(range(40)::VARCHAR[], lambda a, b: a || a))",
        "SELECT length(string_agg(lpad(a::VARCHAR, 1000, 'x'), '')) FROM range(99999) x(a),"
            + " range(99999) y(b)",
        "SELECT max(length(x || name || n)) FROM demo.equipment, range(400) r(n), (SELECT"
            + " string_agg(name) x FROM demo.equipment, generate_series(1, 9000))",
        "SELECT * FROM range(99999) x(a), range(99999) y(b) ORDER BY hash(a, b)");
  }
}
