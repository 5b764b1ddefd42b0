/** Sends requests to Feishu's search service, and says what its errors mean. */
@NullMarked
package io.recordsmcp.source.feishu.search.client;

import org.jspecify.annotations.NullMarked;
