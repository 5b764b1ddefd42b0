/**
 * Copies of vendors' objects in the store: reading one in full, and keeping it up to date. It knows
 * sources only by their scans.
 */
@NullMarked
package io.recordsmcp.engine.copy;

import org.jspecify.annotations.NullMarked;
