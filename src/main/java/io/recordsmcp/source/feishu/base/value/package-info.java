/** Reads Base's cells as typed values, with the names of linked records. */
@NullMarked
package io.recordsmcp.source.feishu.base.value;

import org.jspecify.annotations.NullMarked;
