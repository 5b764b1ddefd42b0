/** Sends requests to aPaaS, and says what its errors mean. */
@NullMarked
package io.recordsmcp.source.feishu.apaas.client;

import org.jspecify.annotations.NullMarked;
