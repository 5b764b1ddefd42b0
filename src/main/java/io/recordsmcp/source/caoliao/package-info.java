/** Caoliao's OpenAPI V2: each form's records, the forms themselves, and the QR codes. */
@NullMarked
package io.recordsmcp.source.caoliao;

import org.jspecify.annotations.NullMarked;
