/**
 * Decides what to ask of each source: which columns, conditions and order. The rows never depend on
 * it.
 */
@NullMarked
package io.recordsmcp.engine.plan;

import org.jspecify.annotations.NullMarked;
