package io.recordsmcp.cli;

import io.recordsmcp.config.TokenSettings;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.List;

/** Makes a caller token. It changes no file, and the token is stored nowhere. */
final class TokenCommand {
  /** Lets people and secret scanners tell what a stray token is for. */
  private static final String PREFIX = "rmcp_";

  private static final SecureRandom RANDOM = new SecureRandom();

  private TokenCommand() {}

  static int run(CommandLine line, Terminal terminal) {
    line.allowOnly(1, List.of());
    if (line.operands().isEmpty()) {
      throw new UsageException("token needs the caller's name.");
    }
    String name = line.operands().get(0);
    if (!TokenSettings.isName(name)) {
      throw new UsageException("Choose another name: " + TokenSettings.NAME_RULE);
    }
    byte[] secret = new byte[32];
    RANDOM.nextBytes(secret);
    String token = PREFIX + Base64.getUrlEncoder().withoutPadding().encodeToString(secret);
    terminal
        .out()
        .print(
            """
            %s

            # Give the token above to the caller; it is not shown again. Add this entry to the
            # configuration and restart. To grant only some sources, add sources: [NAME].
            tokens:
              - {name: "%s", sha256: "%s"}
            """
                .formatted(token, name, TokenSettings.digest(token)));
    return Main.SUCCESS;
  }
}
