/** A tool's parameters, and the arguments that a call gives for them. */
@NullMarked
package io.recordsmcp.tools.argument;

import org.jspecify.annotations.NullMarked;
