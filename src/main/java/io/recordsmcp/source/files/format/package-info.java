/**
 * File formats. Each studies a whole file once, and gives a table that can be read again at will.
 */
@NullMarked
package io.recordsmcp.source.files.format;

import org.jspecify.annotations.NullMarked;
