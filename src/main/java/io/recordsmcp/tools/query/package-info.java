/** The query tool. */
@NullMarked
package io.recordsmcp.tools.query;

import org.jspecify.annotations.NullMarked;
