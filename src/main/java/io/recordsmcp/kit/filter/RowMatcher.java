package io.recordsmcp.kit.filter;

import static java.util.Objects.requireNonNull;

import io.recordsmcp.spi.Condition;
import io.recordsmcp.spi.Condition.Comparison;
import io.recordsmcp.spi.Condition.Leaf;
import io.recordsmcp.spi.Condition.Target;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Row;
import io.recordsmcp.spi.SortKey;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Applies conditions and orders to rows, with the meaning that SQL gives them. */
public final class RowMatcher {
  private final Map<String, Integer> columns = new HashMap<>();

  /** For rows that hold these fields. */
  public RowMatcher(List<Field> fields) {
    fields.forEach(field -> columns.put(field.name(), columns.size()));
  }

  public boolean meetsAll(Collection<Condition> conditions, Row row) {
    return conditions.stream().allMatch(condition -> meets(condition, row));
  }

  public boolean meets(Condition condition, Row row) {
    if (condition instanceof Condition.And and) {
      return meetsAll(and.parts(), row);
    }
    if (condition instanceof Condition.Or or) {
      return or.parts().stream().anyMatch(part -> meets(part, row));
    }
    Leaf leaf = (Leaf) condition;
    return meets(leaf, value(leaf.target(), row));
  }

  public static boolean meets(Leaf leaf, @Nullable Object value) {
    if (leaf instanceof Condition.IsNull isNull) {
      return (value == null) != isNull.negated();
    }
    if (value == null) {
      return false;
    }
    if (leaf instanceof Condition.In in) {
      return in.values().stream().anyMatch(constant -> compare(value, constant) == 0)
          != in.negated();
    }
    if (leaf instanceof Condition.Contains contains) {
      int flags = contains.ignoreCase() ? Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE : 0;
      return Pattern.compile(contains.part(), Pattern.LITERAL | flags)
          .matcher(value.toString())
          .find();
    }
    if (leaf instanceof Condition.HasElement has) {
      return ((List<?>) value)
          .stream().anyMatch(element -> element != null && compare(element, has.element()) == 0);
    }
    Comparison comparison = (Comparison) leaf;
    int order = compare(value, comparison.value());
    return switch (comparison.operator()) {
      case EQUAL -> order == 0;
      case NOT_EQUAL -> order != 0;
      case LESS -> order < 0;
      case LESS_OR_EQUAL -> order <= 0;
      case GREATER -> order > 0;
      case GREATER_OR_EQUAL -> order >= 0;
    };
  }

  public @Nullable Object value(Target target, Row row) {
    Object value = row.get(requireNonNull(columns.get(target.field())));
    for (String member : target.members()) {
      value = value instanceof Map<?, ?> struct ? struct.get(member) : null;
    }
    return value;
  }

  public Comparator<Row> order(List<SortKey> keys) {
    return (left, right) -> {
      for (SortKey key : keys) {
        Target target = Target.of(key.field());
        int order = compare(value(target, left), value(target, right), key);
        if (order != 0) {
          return order;
        }
      }
      return 0;
    };
  }

  public boolean isSorted(List<Row> rows, List<SortKey> keys) {
    Comparator<Row> order = order(keys);
    return IntStream.range(1, rows.size())
        .allMatch(index -> order.compare(rows.get(index - 1), rows.get(index)) <= 0);
  }

  /** Both values are scalars of one type. */
  @SuppressWarnings("unchecked")
  public static int compare(Object left, Object right) {
    if (left instanceof String first && right instanceof String second) {
      return first.equals(second)
          ? 0
          : Arrays.compare(first.codePoints().toArray(), second.codePoints().toArray());
    }
    return ((Comparable<Object>) left).compareTo(right);
  }

  private static int compare(@Nullable Object left, @Nullable Object right, SortKey key) {
    if (left == null || right == null) {
      return Boolean.compare(left == null, right == null) * (key.nullsFirst() ? -1 : 1);
    }
    return key.descending() ? compare(right, left) : compare(left, right);
  }
}
