package io.recordsmcp.source.feishu.apaas;

/**
 * One way in which Feishu might behave where nobody has verified it.
 *
 * @param loose text ignores letter case, and "" counts as empty
 * @param nullish negations match empty fields, and empty values sort first
 * @param older the older encoding of values, flat drill-downs, and search metadata only with a hit
 */
public record Reading(boolean loose, boolean nullish, boolean older) {
  public static final Reading PLAIN = new Reading(false, false, false);
}
