package io.recordsmcp.access;

import io.recordsmcp.text.Texts;
import java.io.FileNotFoundException;
import java.net.UnknownHostException;

final class Failures {
  private Failures() {}

  /** It names the host or the server's own complaint. A malformed address could hold a password. */
  static String rootCause(Throwable failure) {
    Throwable cause = failure.getCause();
    if (cause != null) {
      return rootCause(cause);
    }
    return failure instanceof IllegalArgumentException
            || failure instanceof UnknownHostException
            || failure instanceof FileNotFoundException
            || failure.getMessage() == null
        ? failure.getClass().getSimpleName()
        : Texts.oneLine(failure.getMessage(), 200);
  }
}
