/**
 * Makes sure that the text which runs is the tree that was guarded, that it reads only the call's
 * own tables, and that it drops no digit.
 */
@NullMarked
package io.recordsmcp.engine.check;

import org.jspecify.annotations.NullMarked;
