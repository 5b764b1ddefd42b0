/** The MCP prompts, and the Markdown files that hold all text written for models. */
@NullMarked
package io.recordsmcp.prompts;

import org.jspecify.annotations.NullMarked;
