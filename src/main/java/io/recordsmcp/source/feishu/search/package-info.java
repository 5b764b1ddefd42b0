/** Feishu's search connectors: their schemas, and their items by id. */
@NullMarked
package io.recordsmcp.source.feishu.search;

import org.jspecify.annotations.NullMarked;
