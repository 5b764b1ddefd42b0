package io.recordsmcp.audit;

import io.recordsmcp.access.Caller;
import io.recordsmcp.call.ErrorCode;
import io.recordsmcp.text.Texts;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * What is told of a finished call. It holds no argument and no answer, as both may hold record
 * values.
 *
 * @param tool a tool's name, or {@code resources/read}
 */
public record CallReport(
    Instant start,
    Duration time,
    Caller caller,
    String tool,
    List<String> objects,
    int rows,
    Optional<ErrorCode> error) {

  public String outcome() {
    return error.map(code -> Texts.fold(code.name())).orElse("ok");
  }
}
