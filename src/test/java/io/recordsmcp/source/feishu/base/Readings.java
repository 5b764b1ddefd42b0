package io.recordsmcp.source.feishu.base;

import java.time.ZoneId;

/**
 * One reading of all that Base's documents leave open.
 *
 * @param loose text compares without case, width or outer spaces, numbers as they are shown, and
 *     {@code is} on several values means any of them
 * @param emptiesMatch negations keep empty cells, and {@code is false} an untouched checkbox
 * @param afterTheDay {@code isGreater} means after that day, not after its midnight
 * @param zone where a day begins; the base names it only if {@code emptiesMatch}
 */
record Readings(boolean loose, boolean emptiesMatch, boolean afterTheDay, ZoneId zone) {
  static final Readings STRICT = new Readings(false, false, true, ZoneId.of("Pacific/Kiritimati"));
  static final Readings LOOSE = new Readings(true, true, false, ZoneId.of("Pacific/Pago_Pago"));
}
