/** Reads from aPaaS page by page, so that no record is lost. */
@NullMarked
package io.recordsmcp.source.feishu.apaas.paging;

import org.jspecify.annotations.NullMarked;
