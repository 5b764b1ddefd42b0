/** Reads the records of Adobe as rows of typed values. */
@NullMarked
package io.recordsmcp.source.adobe.value;

import org.jspecify.annotations.NullMarked;
