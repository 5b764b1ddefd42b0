package io.recordsmcp.source.adobe;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.text.Json;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/** Asks Reactor's index for a superset of a search's hits, as far as the index can find them. */
final class KeywordFilter {
  private static final String ANY_ATTRIBUTE = "attributes.*";

  /** An index of parts of words may hold nothing shorter, and holds no punctuation. */
  private static final Pattern TERM = Pattern.compile("[\\p{L}\\p{N}]{3}|\\p{IsHan}");

  private KeywordFilter() {}

  static boolean makesATerm(String text) {
    return TERM.matcher(text).find();
  }

  /** Queries whose hits add up; none if the index cannot help, and every record must be read. */
  static List<ObjectNode> of(AdobeObject object, Keywords keywords) {
    List<Column> columns = keywords.fields().stream().map(object::column).toList();
    List<String> terms = terms(keywords);
    if (terms.isEmpty() || !columns.stream().allMatch(column -> column.field().has(Trait.SEARCH))) {
      return List.of();
    }
    // On its own path, a name may match only whole; under the wildcard its parts match.
    boolean hasOwnPath = columns.size() == 1 && columns.get(0).kind() != FieldKind.NAME;
    ObjectNode byText = Json.object();
    byText
        .putObject(hasOwnPath ? columns.get(0).path() : ANY_ATTRIBUTE)
        .put("value", terms.stream().flatMap(KeywordFilter::words).distinct().collect(joining(" ")))
        .put("value_operator", keywords.match() == Keywords.Match.ALL ? "AND" : "OR");
    Stream<ObjectNode> byId =
        keywords.terms().stream()
            .filter(term -> columns.isEmpty() && object.type().couldOwn(term))
            .map(id -> Json.object().set("id", Json.object().put("value", id)));
    return Stream.concat(byId, Stream.of(byText)).toList();
  }

  /**
   * Reactor's AND wants all words in one field, so of terms that may lie apart only one is sent.
   */
  private static List<String> terms(Keywords keywords) {
    List<String> usable = keywords.terms().stream().filter(KeywordFilter::makesATerm).toList();
    if (keywords.match() == Keywords.Match.ANY) {
      return usable.equals(keywords.terms()) ? usable : List.of();
    }
    return keywords.fields().size() == 1
        ? usable
        : usable.stream().max(Comparator.comparingInt(String::length)).stream().toList();
  }

  private static Stream<String> words(String term) {
    return Arrays.stream(term.split("\\s+", -1)).filter(KeywordFilter::makesATerm);
  }
}
