/** Feishu aPaaS objects, read through the open platform's gateway. */
@NullMarked
package io.recordsmcp.source.feishu.apaas;

import org.jspecify.annotations.NullMarked;
