/** Reads a table page by page or by ids, and notices when it changes meanwhile. */
@NullMarked
package io.recordsmcp.source.feishu.base.paging;

import org.jspecify.annotations.NullMarked;
