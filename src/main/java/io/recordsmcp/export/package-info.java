/** Writes every row of a statement to a file. */
@NullMarked
package io.recordsmcp.export;

import org.jspecify.annotations.NullMarked;
