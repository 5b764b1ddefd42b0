/** Reads from Caoliao page by page, so that no record is lost. */
@NullMarked
package io.recordsmcp.source.caoliao.paging;

import org.jspecify.annotations.NullMarked;
