/** Text helpers that every layer needs: JSON, spelling suggestions, digests and SQL quoting. */
@NullMarked
package io.recordsmcp.text;

import org.jspecify.annotations.NullMarked;
