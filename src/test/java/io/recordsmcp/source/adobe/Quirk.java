package io.recordsmcp.source.adobe;

/** One way in which Reactor may behave where Adobe's pages leave it open. */
public enum Quirk {
  /** A name matches only whole, not by its terms. */
  EXACT_NAMES,
  /** Ties come in a new order with each request. */
  UNSTABLE_TIES,
  REFUSES_SORT_ON_ID,
  IGNORES_SORT_ON_ID,
  IGNORES_SORT,
  /** from + size may not pass 10,000. */
  WINDOW,
  /** total_hits stops at 10,000. */
  CAPPED_TOTAL,
  /** The index lacks deleted_at, so deleted items pass exists: false. */
  DELETED_SHOW,
  /** Every other component among the hits names a rule. */
  NAMES_RULE,
  /** A hit's meta holds match_score in place of its usual content. */
  MATCH_SCORE
}
