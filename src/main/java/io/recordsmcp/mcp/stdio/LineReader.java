package io.recordsmcp.mcp.stdio;

import static io.recordsmcp.mcp.IncomingMessage.MAX_BYTES;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.recordsmcp.mcp.IncomingMessage;
import io.recordsmcp.text.Json;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** Reads one message a line, in bounded memory however long a line is. */
final class LineReader {
  private static final int EDGE_BYTES = 512;
  private static final String ID = "\"id\"\\s*:\\s*(-?\\d{1,18}|\"[^\"\\\\]*\")\\s*";

  private final InputStream in;
  private final byte[] buffer = new byte[16 << 10];
  private int position;
  private int end;

  LineReader(InputStream in) {
    this.in = in;
  }

  /** The next line that is not blank; empty at the end of the input. */
  Optional<IncomingMessage> next() throws IOException {
    while (fill()) {
      ByteArrayOutputStream line = new ByteArrayOutputStream();
      boolean ended = false;
      while (!ended && line.size() <= MAX_BYTES) {
        ended = readMore(line);
      }
      if (line.size() > MAX_BYTES) {
        return Optional.of(IncomingMessage.Malformed.tooLarge(skipKeepingId(line, ended)));
      }
      byte[] bytes = line.toByteArray();
      if (!isBlank(bytes)) {
        return Optional.of(
            IncomingMessage.decode(bytes)
                .map(IncomingMessage::read)
                .orElseGet(IncomingMessage.Malformed::notJson));
      }
    }
    return Optional.empty();
  }

  /** A refusal without its id would leave the client waiting. Clients write it first or last. */
  private JsonNode skipKeepingId(ByteArrayOutputStream line, boolean alreadyEnded)
      throws IOException {
    String head = new String(line.toByteArray(), 0, EDGE_BYTES, UTF_8);
    for (boolean ended = alreadyEnded; !ended; ended = readMore(line)) {
      keepTail(line);
    }
    keepTail(line);
    return find("^\\s*\\{(?:[^{]*?,)?\\s*" + ID + ",", head)
        .or(() -> find(",\\s*" + ID + "(?:,[^{}]*)?}\\s*$", line.toString(UTF_8)))
        .orElse(MissingNode.getInstance());
  }

  private static void keepTail(ByteArrayOutputStream line) {
    byte[] bytes = line.toByteArray();
    line.reset();
    line.write(bytes, bytes.length - EDGE_BYTES, EDGE_BYTES);
  }

  private static Optional<JsonNode> find(String pattern, String text) {
    Matcher id = Pattern.compile(pattern).matcher(text);
    return id.find()
        ? Optional.of(Json.tryParse(id.group(1))).filter(json -> !json.isMissingNode())
        : Optional.empty();
  }

  /** Adds what has arrived of the line, and tells whether that was its end. */
  private boolean readMore(ByteArrayOutputStream line) throws IOException {
    if (!fill()) {
      return true;
    }
    int stop = position;
    while (stop < end && buffer[stop] != '\n') {
      stop++;
    }
    line.write(buffer, position, stop - position);
    position = stop + 1;
    return stop < end;
  }

  private boolean fill() throws IOException {
    if (position >= end && end >= 0) {
      position = 0;
      end = in.read(buffer);
    }
    return end >= 0;
  }

  private static boolean isBlank(byte[] line) {
    for (byte character : line) {
      if (character != ' ' && character != '\t' && character != '\r') {
        return false;
      }
    }
    return true;
  }
}
