/**
 * Reads pages from sources into a call's tables: within the limits, side by side, and only once.
 */
@NullMarked
package io.recordsmcp.engine.read;

import org.jspecify.annotations.NullMarked;
