/** Learns the objects of Adobe and their fields. */
@NullMarked
package io.recordsmcp.source.adobe.metadata;

import org.jspecify.annotations.NullMarked;
