/** Translates conditions into what Adobe can filter on. */
@NullMarked
package io.recordsmcp.source.adobe.filter;

import org.jspecify.annotations.NullMarked;
