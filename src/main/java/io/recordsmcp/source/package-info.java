/**
 * The contract between the engine and a system that holds records. Start at {@link
 * io.recordsmcp.source.Source}.
 */
@NullMarked
package io.recordsmcp.source;

import org.jspecify.annotations.NullMarked;
