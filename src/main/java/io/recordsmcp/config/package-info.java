/** Finds, reads and checks the configuration. */
@NullMarked
package io.recordsmcp.config;

import org.jspecify.annotations.NullMarked;
