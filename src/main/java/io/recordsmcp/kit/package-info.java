/** The parts from which a source of a REST vendor is built. */
@NullMarked
package io.recordsmcp.kit;

import org.jspecify.annotations.NullMarked;
