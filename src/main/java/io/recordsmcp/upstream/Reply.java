package io.recordsmcp.upstream;

import io.recordsmcp.text.Json;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * What a vendor answered.
 *
 * @param headers by lower-case name
 * @param body a missing node when the reply is not whole JSON
 */
public record Reply(int status, Map<String, String> headers, JsonNode body) {
  public Optional<String> header(String lowerCaseName) {
    return Optional.ofNullable(headers.get(lowerCaseName));
  }

  public boolean isSuccess() {
    return status / 100 == 2;
  }

  /** How long the vendor asks to be left alone, if it says. */
  Optional<Duration> requestedWait(Instant now) {
    return Stream.concat(
            Stream.of("retry-after", "x-ogw-ratelimit-reset")
                .flatMap(name -> header(name).stream())
                .flatMap(value -> parseWait(value.strip(), now).stream()),
            isSuccess() && !body.has("error_code")
                ? Stream.empty()
                : Json.wholeNumber(body.findPath("retry_after_ms")).stream()
                    .mapToObj(Duration::ofMillis))
        .max(Comparator.naturalOrder());
  }

  private static Optional<Duration> parseWait(String value, Instant now) {
    if (value.matches("\\d{1,9}(\\.\\d+)?")) {
      return Optional.of(Duration.ofMillis((long) Math.ceil(Double.parseDouble(value) * 1000)));
    }
    try {
      return Optional.of(
          Duration.between(
              now, ZonedDateTime.parse(value, DateTimeFormatter.RFC_1123_DATE_TIME).toInstant()));
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }
}
