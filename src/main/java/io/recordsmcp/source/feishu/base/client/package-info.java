/** Sends requests to Base, one at a time for each base, and says what its errors mean. */
@NullMarked
package io.recordsmcp.source.feishu.base.client;

import org.jspecify.annotations.NullMarked;
