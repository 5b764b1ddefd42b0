/** The show tool, and the page that draws its rows. */
@NullMarked
package io.recordsmcp.tools.show;

import org.jspecify.annotations.NullMarked;
