/** Reads from Feishu's search service page by page, so that no record is lost. */
@NullMarked
package io.recordsmcp.source.feishu.search.paging;

import org.jspecify.annotations.NullMarked;
