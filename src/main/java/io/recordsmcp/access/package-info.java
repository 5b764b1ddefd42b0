/** Who is asking, what they may see, and how often they and we may ask. */
@NullMarked
package io.recordsmcp.access;

import org.jspecify.annotations.NullMarked;
