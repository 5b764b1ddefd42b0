/** The get-schema tool. */
@NullMarked
package io.recordsmcp.tools.schema;

import org.jspecify.annotations.NullMarked;
