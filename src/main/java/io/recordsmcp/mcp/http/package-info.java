/** MCP over SSE and Streamable HTTP, on one Reactor Netty server with Spring AI's transports. */
@NullMarked
package io.recordsmcp.mcp.http;

import org.jspecify.annotations.NullMarked;
