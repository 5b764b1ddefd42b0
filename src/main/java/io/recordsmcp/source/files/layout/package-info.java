/**
 * Finds the tables in a grid of cells, and the role of each of its rows. Start at {@link
 * io.recordsmcp.source.files.layout.Layout}.
 */
@NullMarked
package io.recordsmcp.source.files.layout;

import org.jspecify.annotations.NullMarked;
