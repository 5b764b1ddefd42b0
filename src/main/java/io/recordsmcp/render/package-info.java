/**
 * Writes an answer as markdown, JSON or JSON-LD, within the token budget. Start at {@link
 * io.recordsmcp.render.Renderer}.
 */
@NullMarked
package io.recordsmcp.render;

import org.jspecify.annotations.NullMarked;
