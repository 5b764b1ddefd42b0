/**
 * The HTTP client for vendors: pacing, retries, tokens and faults, handled once for every source.
 */
@NullMarked
package io.recordsmcp.upstream;

import org.jspecify.annotations.NullMarked;
