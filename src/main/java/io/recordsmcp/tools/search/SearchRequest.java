package io.recordsmcp.tools.search;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;
import static io.recordsmcp.call.ErrorCode.LIMIT_EXCEEDED;

import io.recordsmcp.call.RecordsException;
import io.recordsmcp.spi.Keywords;
import io.recordsmcp.text.Texts;
import io.recordsmcp.tools.argument.Arguments;
import io.recordsmcp.tools.argument.Parameter;
import io.recordsmcp.tools.argument.Parameter.Kind;
import io.recordsmcp.tools.argument.QuotedNames;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;

/** The arguments of a search. */
record SearchRequest(
    List<String> terms,
    Keywords.Match match,
    List<String> objects,
    List<String> fields,
    List<String> select,
    Optional<String> where,
    Optional<String> orderBy,
    Detail detail,
    int limit) {

  enum Detail {
    BRIEF,
    FULL
  }

  private static final Parameter QUERY = Parameter.required("query");
  private static final Parameter OBJECTS = Parameter.optional("objects", Kind.ARRAY);
  private static final Parameter FIELDS = Parameter.optional("fields", Kind.ARRAY);
  private static final Parameter SELECT = Parameter.optional("select", Kind.ARRAY);
  private static final Parameter WHERE = Parameter.optional("where", Kind.STRING);
  private static final Parameter ORDER_BY = Parameter.optional("order_by", Kind.STRING);
  private static final Parameter MATCH = Parameter.choice("match", "all", "any");
  private static final Parameter DETAIL = Parameter.choice("detail", "brief", "full");
  private static final Parameter LIMIT = Parameter.optional("limit", Kind.INTEGER);

  static final List<Parameter> PARAMETERS =
      List.of(QUERY, OBJECTS, FIELDS, SELECT, WHERE, ORDER_BY, MATCH, DETAIL, LIMIT);

  private static final Pattern TERM = Pattern.compile("[\"“]([^\"”]+)[\"”]|([^\\s\\p{Z}]+)");
  private static final int MOST_CHARS = 1_000;
  private static final int MOST_TERMS = 20;
  private static final int MOST_HITS = 500;

  static SearchRequest read(Arguments arguments) {
    List<String> select = names(arguments, SELECT);
    Detail detail = select.contains("*") ? Detail.FULL : arguments.choice(DETAIL, Detail.class);
    return new SearchRequest(
        terms(arguments.required(QUERY)),
        arguments.choice(MATCH, Keywords.Match.class),
        names(arguments, OBJECTS).stream().filter(name -> !name.equals("*")).toList(),
        names(arguments, FIELDS).stream().filter(name -> !name.equals("*")).toList(),
        select.stream().filter(name -> !name.equals("*")).toList(),
        arguments.text(WHERE).map(sql -> fragment(sql, "where")),
        arguments.text(ORDER_BY).map(sql -> fragment(sql, "order\\s+by")),
        detail,
        arguments.positive(LIMIT, MOST_HITS).orElse(detail == Detail.FULL ? 5 : 20));
  }

  /** The search for one record that holds any of the words. */
  SearchRequest forAnyWord() {
    return new SearchRequest(
        terms,
        Keywords.Match.ANY,
        objects,
        fields,
        List.of(),
        where,
        Optional.empty(),
        Detail.BRIEF,
        1);
  }

  /** What decides the hits and their order. The rest may change between pages. */
  List<Object> question() {
    return List.of(terms, match, objects, fields, where, orderBy);
  }

  private static List<String> names(Arguments arguments, Parameter parameter) {
    return arguments.list(parameter).stream().map(QuotedNames::unquoted).toList();
  }

  private static String fragment(String sql, String keyword) {
    return sql.replaceFirst("(?i)^" + keyword + "\\s+", "").replaceFirst(";$", "");
  }

  private static List<String> terms(String query) {
    List<String> terms =
        TERM.matcher(Texts.prefix(query, MOST_CHARS))
            .results()
            .map(term -> Objects.requireNonNullElse(term.group(1), term.group()).strip())
            .filter(term -> !term.isEmpty())
            .distinct()
            .toList();
    if (query.length() > MOST_CHARS || terms.size() > MOST_TERMS) {
      throw new RecordsException(
          LIMIT_EXCEEDED,
          "A search takes at most %d words and %s characters. Give a few keywords."
              .formatted(MOST_TERMS, Texts.number(MOST_CHARS)));
    }
    if (terms.isEmpty() || terms.equals(List.of("*"))) {
      throw new RecordsException(
          INVALID_REQUEST,
          "A search needs a keyword, and has no wildcards. To list records, use query.");
    }
    return terms;
  }
}
