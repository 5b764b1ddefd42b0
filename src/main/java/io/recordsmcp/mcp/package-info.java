/** The service as MCP, in every revision. The transports lie in the packages below this one. */
@NullMarked
package io.recordsmcp.mcp;

import org.jspecify.annotations.NullMarked;
