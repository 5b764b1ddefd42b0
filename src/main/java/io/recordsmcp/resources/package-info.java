/** The MCP resources: a schema or a record, by its URI. */
@NullMarked
package io.recordsmcp.resources;

import org.jspecify.annotations.NullMarked;
