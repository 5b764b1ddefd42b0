package io.recordsmcp.call;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** A failure whose message is written for the caller: it names the cause and what to do next. */
public class RecordsException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final ErrorCode code;

  public RecordsException(ErrorCode code, String message) {
    super(message);
    this.code = code;
  }

  public ErrorCode code() {
    return code;
  }

  @Override
  public String getMessage() {
    return String.valueOf(super.getMessage());
  }

  /** Whether this tells of the call that met it, rather than of the work that it asked for. */
  public boolean endedTheCall() {
    return code == ErrorCode.CANCELLED || code == ErrorCode.TIMED_OUT;
  }

  /**
   * Whether a vendor may mean by this that it cannot do what was asked: it says so with 400 or 500.
   */
  public boolean mayBeRefusal() {
    return code == ErrorCode.INVALID_REQUEST || code == ErrorCode.SOURCE_UNAVAILABLE;
  }

  /**
   * For a request that there is another way around. An outage is not caught, so that it leaves no
   * mark.
   */
  public static <T> Optional<T> unlessRefused(Supplier<T> request) {
    try {
      return Optional.of(request.get());
    } catch (RecordsException e) {
      if (e.mayBeRefusal()
          || List.of(ErrorCode.SOURCE_REFUSED, ErrorCode.NOT_FOUND, ErrorCode.LIMIT_EXCEEDED)
              .contains(e.code())) {
        return Optional.empty();
      }
      throw e;
    }
  }
}
