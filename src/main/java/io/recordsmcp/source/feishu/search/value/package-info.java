/** Reads the records of Feishu's search service as rows of typed values. */
@NullMarked
package io.recordsmcp.source.feishu.search.value;

import org.jspecify.annotations.NullMarked;
