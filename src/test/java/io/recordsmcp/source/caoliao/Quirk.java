package io.recordsmcp.source.caoliao;

/** A way in which Caoliao might depart from the plainest reading, where nobody has verified it. */
public enum Quirk {
  EXCLUSIVE_BOUNDS,
  /** Otherwise a token is an offset. */
  KEYSET_TOKENS,
  /** Records of one second come in an order that depends on the time bounds. */
  SHUFFLED_TIES,
  NO_TOTALS,
  /** As in Caoliao's sample: no options, and no template, category, URL or number of the code. */
  SPARSE_REPLIES,
  NO_CODE_IDS,
  /** getContent, which turns a coding into an id, is refused. */
  NO_CONTENT,
  CASE_SENSITIVE_SEARCH,
  ERRORS_INSIDE_200,
  /** The filter for pending audits also lets through records that need none. */
  UNAUDITED_IS_PENDING
}
