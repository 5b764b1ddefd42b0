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

  /** The first rows of the statement of a view that this one reads. */
  Query ofView(int rows, Optional<Keywords> own) {
    return new Query("", now, rows, rows, ResultPosition.START, freshness, own, copy);
  }

  boolean isOfView() {
    return sql.isEmpty();
  }

  Query at(Instant time) {
    return new Query(sql, time, rowsWithoutLimit, mostRows, from, freshness, keywords, copy);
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
