/** Reads a vendor's lists and a scan's pages so that nothing is lost or read for ever. */
@NullMarked
package io.recordsmcp.kit.paging;

import org.jspecify.annotations.NullMarked;
