/** Embedded DuckDB, locked down, in this process or in a child process with capped memory. */
@NullMarked
package io.recordsmcp.engine.duckdb;

import org.jspecify.annotations.NullMarked;
