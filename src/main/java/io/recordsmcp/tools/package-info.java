/**
 * The three tools, the prompts and the resources: arguments in, answer out. No protocol is known
 * here.
 */
@NullMarked
package io.recordsmcp.tools;

import org.jspecify.annotations.NullMarked;
