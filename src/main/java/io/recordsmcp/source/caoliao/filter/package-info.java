/** Translates conditions into what Caoliao can filter on. */
@NullMarked
package io.recordsmcp.source.caoliao.filter;

import org.jspecify.annotations.NullMarked;
