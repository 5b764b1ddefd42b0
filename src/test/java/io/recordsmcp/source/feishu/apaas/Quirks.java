package io.recordsmcp.source.feishu.apaas;

/**
 * One way in which Feishu might behave where nobody has verified it.
 *
 * @param loose text ignores letter case, and "" counts as empty
 * @param nullish negations match empty fields, and empty values sort first
 * @param older the older encoding of values, flat drill-downs, and search metadata only with a hit
 */
public record Quirks(boolean loose, boolean nullish, boolean older) {
  public static final Quirks PLAIN = new Quirks(false, false, false);
}
