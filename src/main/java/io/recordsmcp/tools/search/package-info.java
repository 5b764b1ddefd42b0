/** The search tool. */
@NullMarked
package io.recordsmcp.tools.search;

import org.jspecify.annotations.NullMarked;
