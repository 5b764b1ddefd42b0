/**
 * Relies on a vendor only as far as its replies bear out: proves before the first use, checks each
 * page, and falls back. Start at {@link io.recordsmcp.verify.VerifiedSource}.
 */
@NullMarked
package io.recordsmcp.verify;

import org.jspecify.annotations.NullMarked;
