package io.recordsmcp.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

public final class Digests {
  private Digests() {}

  public static byte[] sha256(String text) {
    return newSha256().digest(text.getBytes(UTF_8));
  }

  public static MessageDigest newSha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every JVM has SHA-256", e);
    }
  }

  /** Enough of a digest to notice a change. It proves nothing against someone who forges it. */
  public static int fingerprint(String text) {
    return ByteBuffer.wrap(sha256(text)).getInt();
  }
}
