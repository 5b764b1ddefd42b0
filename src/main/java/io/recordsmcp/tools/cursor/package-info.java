/** The text that leads from one page of an answer to the next. */
@NullMarked
package io.recordsmcp.tools.cursor;

import org.jspecify.annotations.NullMarked;
