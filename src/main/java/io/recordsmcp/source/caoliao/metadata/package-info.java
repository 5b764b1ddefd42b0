/** Learns the objects of Caoliao and their fields. */
@NullMarked
package io.recordsmcp.source.caoliao.metadata;

import org.jspecify.annotations.NullMarked;
