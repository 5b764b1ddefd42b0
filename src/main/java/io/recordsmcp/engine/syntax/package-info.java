/**
 * Parses and guards a statement. DuckDB's parse tree changes between versions, and only this
 * package reads it.
 */
@NullMarked
package io.recordsmcp.engine.syntax;

import org.jspecify.annotations.NullMarked;
