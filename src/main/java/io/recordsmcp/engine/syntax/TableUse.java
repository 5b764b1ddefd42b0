package io.recordsmcp.engine.syntax;

import java.util.List;
import java.util.Set;

/**
 * One place where a statement reads an object.
 *
 * @param source empty when the statement does not say
 * @param alias what the statement's columns call it
 * @param everyColumn whether a star, or something like it, reads columns that are not named
 * @param filters conditions that may be applied to this table before it is joined
 */
public record TableUse(
    String source, String object, String alias, boolean everyColumn, List<Filter> filters) {

  /**
   * A conjunct of WHERE or ON. It may be about other tables as well, or instead.
   *
   * @param nullSupplied whether an outer join can make up all-null rows of this table before the
   *     condition is tested. Dropping a row then makes such a row, so only a condition that nulls
   *     fail may be applied early
   * @param scope what a name without a table can mean there
   */
  public record Filter(Expression condition, boolean nullSupplied, Scope scope) {}

  /**
   * What decides the meaning of a bare name.
   *
   * @param aliases of everything in the FROM clause, in lower case
   * @param merged the columns of USING, in lower case, which belong to no one table
   * @param natural whether a NATURAL join merges columns that the statement does not name
   */
  public record Scope(Set<String> aliases, Set<String> merged, boolean natural) {}
}
