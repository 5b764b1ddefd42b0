package io.recordsmcp.cli;

import java.io.InputStream;
import java.io.PrintStream;
import java.time.ZoneId;
import java.util.Map;

/**
 * What a command has of the process around it.
 *
 * @param interactive whether a person watches stderr
 */
record Terminal(
    InputStream in,
    PrintStream out,
    PrintStream err,
    Map<String, String> environment,
    ZoneId hostZone,
    boolean interactive) {}
