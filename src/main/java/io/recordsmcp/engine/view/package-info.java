/** What a view's fields are, which statement gives its rows, and what its caller may be told. */
@NullMarked
package io.recordsmcp.engine.view;

import org.jspecify.annotations.NullMarked;
