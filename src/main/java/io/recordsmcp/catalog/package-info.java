/** Resolves the names of sources and objects, and caches their metadata. */
@NullMarked
package io.recordsmcp.catalog;

import org.jspecify.annotations.NullMarked;
