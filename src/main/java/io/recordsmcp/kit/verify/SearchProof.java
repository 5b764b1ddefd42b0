package io.recordsmcp.kit.verify;

import io.recordsmcp.call.Call;
import io.recordsmcp.spi.DataType.Scalar;
import io.recordsmcp.spi.Field;
import io.recordsmcp.spi.Field.Trait;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.spi.ObjectSchema;
import io.recordsmcp.spi.ScanRequest;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Tests a vendor's search index: a word from a record's own text must find something. */
final class SearchProof {
  private static final Pattern WORD = Pattern.compile("\\p{IsHan}{2,8}|[\\p{Alnum}]{3,30}");
  private static final int MOST_FIELDS = 5;
  private static final int MOST_WORDS = 3;

  private SearchProof() {}

  static Verdict of(VendorObject object, Call call) {
    // Where the vendor does not say what it indexes, a title is the likeliest.
    boolean namesSearchFields =
        object.schema().fields().stream().anyMatch(field -> field.has(Trait.SEARCH));
    List<Field> fields =
        object.schema().fields().stream()
            .filter(
                field ->
                    field.name().equals(ObjectSchema.ID)
                        || ((field.has(Trait.SEARCH)
                                || (!namesSearchFields
                                    && field.name().equals(object.schema().titleField())))
                            && !field.has(Trait.MASKED)
                            && (field.type() == Scalar.VARCHAR || field.type() == Scalar.JSON)))
            .limit(1 + MOST_FIELDS)
            .toList();
    ScanRequest plain = object.sampleRequest(fields);
    List<String> words =
        fields.size() == 1
            ? List.of()
            : object.sample(plain, call).rows().stream()
                .flatMap(
                    row ->
                        row.values().stream()
                            .skip(1)
                            .flatMap(SearchProof::texts)
                            .flatMap(text -> WORD.matcher(text).results())
                            .limit(1))
                .map(MatchResult::group)
                .distinct()
                .limit(MOST_WORDS)
                .toList();
    for (String word : words) {
      Keywords keywords = new Keywords(List.of(word), Keywords.Match.ALL, List.of());
      if (!object.read(plain.withKeywords(Optional.of(keywords)), call).rows().isEmpty()) {
        return Verdict.HOLDS;
      }
    }
    return words.isEmpty() ? Verdict.UNTESTED : Verdict.LOSSY;
  }

  private static Stream<String> texts(@Nullable Object value) {
    if (value instanceof JsonNode json) {
      return json.valueStream().filter(JsonNode::isString).map(JsonNode::asString);
    }
    return value instanceof String text ? Stream.of(text) : Stream.empty();
  }
}
