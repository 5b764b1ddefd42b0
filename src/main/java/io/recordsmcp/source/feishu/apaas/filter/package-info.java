/** Translates conditions into what aPaaS can filter on. */
@NullMarked
package io.recordsmcp.source.feishu.apaas.filter;

import org.jspecify.annotations.NullMarked;
