/** Reads the records of Caoliao as rows of typed values. */
@NullMarked
package io.recordsmcp.source.caoliao.value;

import org.jspecify.annotations.NullMarked;
