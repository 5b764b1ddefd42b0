package io.recordsmcp.render;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Rows that could be shown. How many of them fit is the renderer's to find out.
 *
 * @param columns every name that an entry has, in order
 * @param wholeRecords show each entry as a list of fields rather than as a line of a table
 * @param status what to say if the first so many entries are shown
 */
public record Answer(
    List<Column> columns,
    List<Entry> entries,
    boolean wholeRecords,
    List<String> notes,
    IntFunction<AnswerStatus> status) {

  /**
   * A column, with its SQL type.
   *
   * @param isId whether its whole numbers are ids, which JSON gives as strings
   */
  public record Column(String name, String type, boolean isId) {
    private static final Pattern ID = Pattern.compile("_(\\w+_)?ids?");

    public static Column of(String name, String type) {
      return new Column(name, type, namesId(name));
    }

    static boolean namesId(String name) {
      return name.startsWith("_") && ID.matcher(name).matches();
    }
  }

  /**
   * One row.
   *
   * @param values by column name
   * @param record which record this is, if it is one
   * @param vendorsOwn the vendor's rendering of it in the answer's format: a string node for
   *     markdown
   */
  public record Entry(
      Map<String, @Nullable Object> values,
      Optional<RecordUri> record,
      Optional<JsonNode> vendorsOwn) {
    public static Entry of(Map<String, @Nullable Object> values) {
      return new Entry(values, Optional.empty(), Optional.empty());
    }
  }
}
