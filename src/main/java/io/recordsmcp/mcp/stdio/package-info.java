/** MCP on stdin and stdout. Nothing here may load the HTTP stack: start-up time depends on it. */
@NullMarked
package io.recordsmcp.mcp.stdio;

import org.jspecify.annotations.NullMarked;
