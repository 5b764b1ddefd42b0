/** Translates conditions into what Feishu's search service can filter on. */
@NullMarked
package io.recordsmcp.source.feishu.search.filter;

import org.jspecify.annotations.NullMarked;
