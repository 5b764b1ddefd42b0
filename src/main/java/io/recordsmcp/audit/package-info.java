/** What is recorded of each finished call. */
@NullMarked
package io.recordsmcp.audit;

import org.jspecify.annotations.NullMarked;
