/** What the tools share. Each tool has a package of its own. */
@NullMarked
package io.recordsmcp.tools;

import org.jspecify.annotations.NullMarked;
