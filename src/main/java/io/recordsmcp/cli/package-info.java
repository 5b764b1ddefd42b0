/** The commands, and the one place that wires the parts together. */
@NullMarked
package io.recordsmcp.cli;

import org.jspecify.annotations.NullMarked;
