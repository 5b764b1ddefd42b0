/** Translates conditions and orders into Base's filter and sort. */
@NullMarked
package io.recordsmcp.source.feishu.base.filter;

import org.jspecify.annotations.NullMarked;
