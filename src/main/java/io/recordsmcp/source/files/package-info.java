/** Table files in a folder, and the bundled demo, as sources. */
@NullMarked
package io.recordsmcp.source.files;

import org.jspecify.annotations.NullMarked;
