/** Reads from Adobe page by page, so that no record is lost. */
@NullMarked
package io.recordsmcp.source.adobe.paging;

import org.jspecify.annotations.NullMarked;
