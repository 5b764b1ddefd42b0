/** Writes rows to Parquet files in the store, and lets statements read those where they lie. */
@NullMarked
package io.recordsmcp.engine.stored;

import org.jspecify.annotations.NullMarked;
