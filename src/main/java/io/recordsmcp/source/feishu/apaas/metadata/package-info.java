/** Learns the objects of aPaaS and their fields. */
@NullMarked
package io.recordsmcp.source.feishu.apaas.metadata;

import org.jspecify.annotations.NullMarked;
