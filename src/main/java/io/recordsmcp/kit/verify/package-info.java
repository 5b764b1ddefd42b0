/**
 * Relies on a vendor only as far as its replies bear out: proves before the first use, checks each
 * page, and falls back. Start at {@link VerifiedSource}.
 */
@NullMarked
package io.recordsmcp.kit.verify;

import org.jspecify.annotations.NullMarked;
