/** DuckDB, locked down, in a child process whose memory is capped. */
@NullMarked
package io.recordsmcp.engine.duckdb;

import org.jspecify.annotations.NullMarked;
