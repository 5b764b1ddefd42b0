/** Feishu and Lark Base (多维表格): the tables of the bases that some links lead to. */
@NullMarked
package io.recordsmcp.source.feishu.base;

import org.jspecify.annotations.NullMarked;
