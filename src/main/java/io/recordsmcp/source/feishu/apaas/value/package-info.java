/** Reads the records of aPaaS as rows of typed values. */
@NullMarked
package io.recordsmcp.source.feishu.apaas.value;

import org.jspecify.annotations.NullMarked;
