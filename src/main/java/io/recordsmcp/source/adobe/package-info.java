/** Adobe Experience Platform Tags, read through the Reactor API's search. */
@NullMarked
package io.recordsmcp.source.adobe;

import org.jspecify.annotations.NullMarked;
