package io.recordsmcp.engine.syntax;

import io.recordsmcp.engine.syntax.Expression.Opaque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A column of a query or of a FROM clause.
 *
 * @param name empty where DuckDB makes one up
 * @param item in a FROM clause, the one item that gives it
 */
record Output(String name, Expression value, Optional<FromItem> item) {
  /** Stands for any number of columns that could not be worked out. */
  static final Output UNKNOWN = new Output("*", new Opaque());

  Output(String name, Expression value) {
    this(name, value, Optional.empty());
  }

  boolean isNamed(String wanted) {
    return !equals(UNKNOWN) && Nodes.sameName(name, wanted);
  }

  /** Those whose positions are known. */
  static List<Output> leading(List<Output> outputs) {
    return outputs.stream().takeWhile(output -> !output.equals(UNKNOWN)).toList();
  }

  /**
   * A query's columns as the query around it sees them. DuckDB renames a repeated name, and then
   * any later one that is in the way, so the list ends there.
   *
   * @param names take the place of the first columns' own
   */
  static List<Output> exposed(List<Output> outputs, List<String> names) {
    List<Output> exposed = new ArrayList<>();
    boolean known = true;
    for (int index = 0; index < Math.max(outputs.size(), names.size()); index++) {
      known &= index < outputs.size() && !outputs.get(index).equals(UNKNOWN);
      if (!known && index >= names.size()) {
        break;
      }
      String name = index < names.size() ? names.get(index) : outputs.get(index).name();
      if (!name.isEmpty() && exposed.stream().anyMatch(earlier -> earlier.isNamed(name))) {
        return repeating(exposed, outputs.subList(Math.min(index, outputs.size()), outputs.size()));
      }
      exposed.add(new Output(name, known ? outputs.get(index).value() : new Opaque()));
    }
    if (!known) {
      exposed.add(UNKNOWN);
    }
    return exposed;
  }

  /** After a repeated name, as in a star over a join, only names without a suffix are certain. */
  private static List<Output> repeating(List<Output> before, List<Output> rest) {
    List<Output> exposed = new ArrayList<>(before);
    exposed.add(UNKNOWN);
    leading(rest).stream()
        .filter(output -> !output.name().matches("(?s)|.*[_:]\\d+"))
        .forEach(
            output -> {
              if (exposed.stream().noneMatch(earlier -> earlier.isNamed(output.name()))) {
                exposed.add(new Output(output.name(), output.value()));
              }
            });
    return exposed;
  }
}
