package io.recordsmcp.source.files.format;

import io.recordsmcp.text.Json;
import java.io.Closeable;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonPointer;
import tools.jackson.core.JsonToken;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;

/**
 * Streams the records of a JSON file: a list of them, one after another, or a list in an object.
 */
final class JsonRecords implements Closeable {
  private static final int DEEPEST_LIST = 3;
  private static final int MOST_LISTS = 50;
  private static final Pattern USUAL_LIST =
      Pattern.compile(".*/(data|items|list|records|results|rows|value)");
  private static final ObjectReader READER =
      Json.MAPPER
          .reader()
          .without(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .with(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          .withFeatures(
              JsonReadFeature.ALLOW_TRAILING_COMMA,
              JsonReadFeature.ALLOW_JAVA_COMMENTS,
              JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS,
              JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS);

  private final RowLimitedReader text;
  private final JsonParser parser;
  private final String list;
  private boolean inList;
  private boolean anyToken;
  private boolean anyPlainValue;

  /**
   * @param list a JSON pointer to the list of records; empty where they lie at the top
   */
  JsonRecords(Reader reader, String list) {
    this.text = new RowLimitedReader(reader);
    this.parser = READER.createParser(text);
    this.list = list;
  }

  /** Pointers to the lists of records in a file that is one object. Empty for any other file. */
  List<String> lists() {
    List<String> filled = new ArrayList<>();
    List<String> empty = new ArrayList<>();
    if (nextToken() != JsonToken.START_OBJECT) {
      return List.of();
    }
    for (String pointer = nextList(); pointer != null; pointer = nextList()) {
      JsonToken first = nextToken();
      if (filled.size() + empty.size() > MOST_LISTS) {
        return List.of();
      }
      if (first == JsonToken.END_ARRAY) {
        empty.add(pointer);
        continue;
      }
      if (first == JsonToken.START_OBJECT) {
        filled.add(pointer);
      }
      skipElements();
    }
    if (nextToken() != null) {
      return List.of();
    }
    return filled.isEmpty()
        ? empty.stream().filter(USUAL_LIST.asMatchPredicate()).toList()
        : filled;
  }

  @Nullable JsonNode next() throws UnreadableFileException {
    if (!list.isEmpty() && !inList) {
      enterList();
    }
    for (JsonToken token = nextToken(); token != null; token = nextToken()) {
      if (token == JsonToken.END_ARRAY) {
        if (!list.isEmpty()) {
          return null;
        }
        inList = false;
      } else if (token == JsonToken.START_ARRAY && !inList) {
        if (anyPlainValue) {
          throw new UnreadableFileException("its lines are lists, not objects. Save it as CSV.");
        }
        inList = true;
      } else if (token != JsonToken.VALUE_NULL) {
        JsonNode record = READER.readTree(parser);
        anyPlainValue |= !record.isObject();
        return record.isObject() ? record : Json.object().set("value", record);
      }
    }
    return null;
  }

  /** Whether the file has held nothing so far, not even an empty list. */
  boolean isBlank() {
    return !anyToken;
  }

  @Override
  public void close() throws IOException {
    parser.close();
    text.close();
  }

  private void enterList() {
    nextToken();
    for (String pointer = nextList();
        pointer != null && !pointer.equals(list);
        pointer = nextList()) {
      if (nextToken() != JsonToken.END_ARRAY) {
        skipElements();
      }
    }
    inList = true;
  }

  /** Moves to the start of the next list within the top object, or to that object's end. */
  private @Nullable String nextList() {
    for (JsonToken token = nextToken(); !parser.streamReadContext().inRoot(); token = nextToken()) {
      if (token == JsonToken.START_ARRAY) {
        JsonPointer pointer = parser.streamReadContext().getParent().pathAsPointer();
        return pointer.toString();
      }
      if (token == JsonToken.START_OBJECT
          && parser.streamReadContext().getNestingDepth() > DEEPEST_LIST) {
        parser.skipChildren();
      }
    }
    return null;
  }

  /** From a list's first element to its end. */
  private void skipElements() {
    do {
      parser.skipChildren();
    } while (nextToken() != JsonToken.END_ARRAY);
  }

  private @Nullable JsonToken nextToken() {
    text.startRow();
    JsonToken token = parser.nextToken();
    anyToken |= token != null;
    return token;
  }
}
