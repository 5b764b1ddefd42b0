/** The built-in schema of Reactor's resource types, for which it has no endpoint. */
@NullMarked
package io.recordsmcp.source.adobe.schema;

import org.jspecify.annotations.NullMarked;
