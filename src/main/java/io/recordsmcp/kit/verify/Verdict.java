package io.recordsmcp.kit.verify;

/** What a vendor's replies showed of a capability. */
public enum Verdict {
  HOLDS("works"),
  /** A condition that loses no record, but whose total may count others too. */
  INEXACT("loses no record, but its count is unconfirmed"),
  /** No record was there to try it on. */
  UNTESTED("could not be tried"),
  /** Untested, but the question is too large without it. */
  NEEDED("could not be tried"),
  REFUSED("is refused"),
  IGNORED("is not kept to"),
  LOSSY("leaves out records that it should give"),
  /** Totals that differ from a set of records that was certainly read whole. */
  MISCOUNTED("is at odds with the records"),
  /** Totals that promise records which cannot be reached. Either of the two may be at fault. */
  UNCONFIRMED("counts more records than can be read");

  private final String finding;

  Verdict(String finding) {
    this.finding = finding;
  }

  /** Follows the capability's name in a sentence. */
  public String finding() {
    return finding;
  }

  public boolean isFailure() {
    return switch (this) {
      case HOLDS, INEXACT, UNTESTED, NEEDED -> false;
      case REFUSED, IGNORED, LOSSY, MISCOUNTED, UNCONFIRMED -> true;
    };
  }
}
