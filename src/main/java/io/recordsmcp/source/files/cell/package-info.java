/** Numbers, dates and truth values as people write them, and the type that fits a whole column. */
@NullMarked
package io.recordsmcp.source.files.cell;

import org.jspecify.annotations.NullMarked;
