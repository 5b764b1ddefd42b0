/** All that the server offers, as one interface for the transports and the command line. */
@NullMarked
package io.recordsmcp.service;

import org.jspecify.annotations.NullMarked;
