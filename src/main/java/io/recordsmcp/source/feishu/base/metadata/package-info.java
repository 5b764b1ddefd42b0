/** Finds the bases behind links, and learns their tables and fields. */
@NullMarked
package io.recordsmcp.source.feishu.base.metadata;

import org.jspecify.annotations.NullMarked;
