/**
 * Gets each hit of a search once, although Reactor pages only by offset. Start at {@link
 * io.recordsmcp.source.adobe.paging.Walk}.
 */
@NullMarked
package io.recordsmcp.source.adobe.paging;

import org.jspecify.annotations.NullMarked;
