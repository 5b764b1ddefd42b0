/** Turns a request's conditions into a vendor's filter, by that vendor's rules. */
@NullMarked
package io.recordsmcp.kit.filter;

import org.jspecify.annotations.NullMarked;
