/**
 * Runs one SELECT over the caller's objects: parse, guard, bind, plan, scan, run. Start at {@link
 * io.recordsmcp.engine.Engine}.
 */
@NullMarked
package io.recordsmcp.engine;

import org.jspecify.annotations.NullMarked;
