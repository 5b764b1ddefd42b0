package io.recordsmcp.source.files.format;

import io.recordsmcp.source.files.cell.Conventions;
import java.nio.charset.Charset;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * The settings that settle what a file leaves open.
 *
 * @param encoding of text that is not Unicode
 * @param headerRow counted from 1 as a spreadsheet shows it; 0 if there is none
 */
public record ReadSettings(
    Conventions conventions, Optional<Charset> encoding, OptionalInt headerRow) {}
