package io.recordsmcp.spi;

import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.text.Json;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** The one definition of a search hit, for every source. See {@link Keywords}. */
public final class KeywordMatcher {
  /** Shorter runs of digits would match nearly every number, id and date. */
  private static final int SHORTEST_PART_OF_A_NUMBER = 4;

  /** A term, found at this index of this text of this field. */
  public record Occurrence(String term, String field, String text, int index) {}

  private final Keywords keywords;
  private final List<Field> fields;

  /**
   * @param fields the columns of the rows that will be tested
   */
  public KeywordMatcher(Keywords keywords, List<Field> fields) {
    this.keywords = keywords;
    this.fields = fields;
  }

  public boolean isHit(Row row) {
    Predicate<String> occurs = term -> find(term, row).isPresent();
    return keywords.match() == Keywords.Match.ALL
        ? keywords.terms().stream().allMatch(occurs)
        : keywords.terms().stream().anyMatch(occurs);
  }

  /** The first place of each term that the row holds. */
  public List<Occurrence> occurrences(Row row) {
    return keywords.terms().stream().flatMap(term -> find(term, row).stream()).toList();
  }

  private Optional<Occurrence> find(String term, Row row) {
    // The id comes last: a hit is better explained by any other field.
    for (int offset = 1; offset <= fields.size(); offset++) {
      int column = offset % fields.size();
      Field field = fields.get(column);
      if (isSearched(keywords, field, term)) {
        Optional<Occurrence> found = find(term, field, row.get(column));
        if (found.isPresent()) {
          return found;
        }
      }
    }
    return Optional.empty();
  }

  /** False if no value of the field can make this term a hit. */
  public static boolean mayFind(Keywords keywords, Field field, String term) {
    DataType type = field.type();
    boolean digitsOnly =
        type instanceof DataType.Decimal
            || List.of(Scalar.BIGINT, Scalar.DOUBLE, Scalar.DATE).contains(type);
    return isSearched(keywords, field, term)
        && type != Scalar.TIMESTAMPTZ
        && type != Scalar.BOOLEAN
        && (!digitsOnly || term.matches("[-+.\\deE]+"));
  }

  private static boolean isSearched(Keywords keywords, Field field, String term) {
    if (!keywords.fields().isEmpty()) {
      return keywords.fields().contains(field.name());
    }
    // "12" is not meant as row 12, nor "ab" as a part of a hexadecimal id.
    return field.name().equals(ObjectSchema.ID)
        ? term.length() >= 2 * SHORTEST_PART_OF_A_NUMBER
        : !field.has(Field.Trait.HIDDEN);
  }

  private static Optional<Occurrence> find(String term, Field field, @Nullable Object value) {
    if (value instanceof String text) {
      return within(term, field, text);
    }
    if (value instanceof JsonNode json && json.isValueNode()) {
      return within(term, field, Json.text(json));
    }
    if (value instanceof Map<?, ?> map) {
      return find(term, field, map.values());
    }
    if (value instanceof Iterable<?> elements) {
      for (Object element : elements) {
        Optional<Occurrence> found = find(term, field, element);
        if (found.isPresent()) {
          return found;
        }
      }
    }
    if (value instanceof Number || value instanceof LocalDate) {
      String text =
          value instanceof BigDecimal decimal
              ? decimal.stripTrailingZeros().toPlainString()
              : value.toString().replaceFirst("\\.0$", "");
      return within(term, field, text)
          .filter(found -> term.length() >= Math.min(text.length(), SHORTEST_PART_OF_A_NUMBER));
    }
    return Optional.empty();
  }

  private static Optional<Occurrence> within(String term, Field field, String text) {
    for (int index = 0; index + term.length() <= text.length(); index++) {
      if (text.regionMatches(true, index, term, 0, term.length())) {
        return Optional.of(new Occurrence(term, field.name(), text, index));
      }
    }
    return Optional.empty();
  }
}
