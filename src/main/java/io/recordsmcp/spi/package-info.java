/**
 * The contract between the engine and a system that holds records. Start at {@link
 * io.recordsmcp.spi.Source}.
 */
@NullMarked
package io.recordsmcp.spi;

import org.jspecify.annotations.NullMarked;
