/**
 * Checks each source with the user's own data, read-only. What it reports holds no secret and no
 * record value.
 */
@NullMarked
package io.recordsmcp.doctor;

import org.jspecify.annotations.NullMarked;
