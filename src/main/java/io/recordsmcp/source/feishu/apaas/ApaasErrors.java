package io.recordsmcp.source.feishu.apaas;

import static io.recordsmcp.call.ErrorCode.INVALID_REQUEST;

import io.recordsmcp.upstream.Outcome;
import java.util.Optional;

/** What the codes of the aPaaS gateway mean. */
final class ApaasErrors {
  private static final int BAD_PARAMETER = 2320001;
  private static final int FAILED_VALIDATION = 99992402;

  private ApaasErrors() {}

  /**
   * One code stands for a wrong name, missing access, and a filter or order that Feishu cannot do.
   */
  static Optional<Outcome> decode(int code, String said) {
    String advice =
        " If every question about this object fails, check the names of the namespace and the"
            + " object, and that the aPaaS app's admin has granted this app access. If others work,"
            + " the cause is a field that this one reads.";
    return code == BAD_PARAMETER || code == FAILED_VALIDATION
        ? Optional.of(new Outcome.Refused(INVALID_REQUEST, said + advice))
        : Optional.empty();
  }
}
