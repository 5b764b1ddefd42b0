/** Learns the objects of Feishu's search service and their fields. */
@NullMarked
package io.recordsmcp.source.feishu.search.metadata;

import org.jspecify.annotations.NullMarked;
