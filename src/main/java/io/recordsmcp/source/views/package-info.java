/** Named statements from the configuration, as a source. */
@NullMarked
package io.recordsmcp.source.views;

import org.jspecify.annotations.NullMarked;
