/** One tool call as every layer sees it: its deadline, cancellation, progress and failures. */
@NullMarked
package io.recordsmcp.call;

import org.jspecify.annotations.NullMarked;
