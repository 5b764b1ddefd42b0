/** Reactor over HTTP: tokens, headers, errors, and the resources that it sends. */
@NullMarked
package io.recordsmcp.source.adobe.api;

import org.jspecify.annotations.NullMarked;
