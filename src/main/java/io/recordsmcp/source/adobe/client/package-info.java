/** Sends requests to Adobe, and says what its errors mean. */
@NullMarked
package io.recordsmcp.source.adobe.client;

import org.jspecify.annotations.NullMarked;
