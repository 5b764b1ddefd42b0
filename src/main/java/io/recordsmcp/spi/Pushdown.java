package io.recordsmcp.spi;

import java.util.Set;

/**
 * What a scan promises. It never leaves out a record that meets the request's conditions, under any
 * reading of the vendor's behaviour; beyond that it promises only what stands here.
 *
 * @param sent those of the request's conditions of which the vendor is sent anything
 * @param exact those of the request's conditions that every returned record meets. The engine still
 *     checks them on the rows, so a row must carry the values that it was chosen by
 * @param ordered records come in the request's order
 * @param indexLimit for a search that relies on the vendor's index: a clause that says what the
 *     index may miss. Otherwise empty
 */
public record Pushdown(
    Set<Condition> sent, Set<Condition> exact, boolean ordered, String indexLimit) {
  public static final Pushdown NOTHING = new Pushdown(Set.of(), Set.of(), false, "");

  public Pushdown {
    sent = Set.copyOf(sent);
    exact = Set.copyOf(exact);
  }
}
