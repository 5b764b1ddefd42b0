package io.recordsmcp.engine;

import io.recordsmcp.spi.Keywords;
import java.time.Instant;
import java.util.Optional;

/**
 * One page of one statement.
 *
 * @param now what the statement's clock shows; the same for all pages
 * @param rowsWithoutLimit the page size for a statement without LIMIT
 * @param mostRows more rows than this could not be shown
 * @param keywords makes it a search of the table in FROM, whose rows also carry their order keys
 * @param copy whether an object that takes more than a few requests is to be copied
 */
public record Query(
    String sql,
    Instant now,
    int rowsWithoutLimit,
    int mostRows,
    ResultPosition from,
    Freshness freshness,
    Optional<Keywords> keywords,
    boolean copy) {
  public Query(
      String sql,
      Instant now,
      int rowsWithoutLimit,
      int mostRows,
      ResultPosition from,
      Freshness freshness,
      Optional<Keywords> keywords) {
    this(sql, now, rowsWithoutLimit, mostRows, from, freshness, keywords, false);
  }

  public enum Freshness {
    /** Rows fetched a moment ago will do. */
    RECENT,
    /** The rows are fetched now. */
    CURRENT,
    /** As CURRENT, and what was fetched before is dropped. */
    RENEWED
  }
}
