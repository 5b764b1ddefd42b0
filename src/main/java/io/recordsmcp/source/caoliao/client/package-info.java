/** Sends requests to Caoliao, and says what its errors mean. */
@NullMarked
package io.recordsmcp.source.caoliao.client;

import org.jspecify.annotations.NullMarked;
