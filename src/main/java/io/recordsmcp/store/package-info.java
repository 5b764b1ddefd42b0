/**
 * The private folder in which converted files and copies are kept, shared by every process of the
 * user.
 */
@NullMarked
package io.recordsmcp.store;

import org.jspecify.annotations.NullMarked;
