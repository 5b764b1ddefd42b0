package io.recordsmcp.config;

import io.recordsmcp.text.Digests;
import io.recordsmcp.text.Spelling;
import io.recordsmcp.text.Texts;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

/**
 * One caller's bearer token.
 *
 * @param sha256 the token's digest in hex; the token itself is not kept
 * @param sources the sources that it grants; all of them when absent
 */
public record TokenSettings(
    String name, Secret sha256, Optional<Set<String>> sources, OptionalInt callsPerMinute) {
  public static final String NAME_RULE =
      "a token's name starts with a letter or digit, and holds up to 64 of those, spaces or _.@-.";

  /** No colon, which keeps these names apart from those of OAuth subjects. */
  public static boolean isName(String name) {
    return name.matches("[\\p{L}\\p{N}][\\p{L}\\p{N} _.@-]{0,63}");
  }

  public static String digest(String token) {
    return HexFormat.of().formatHex(Digests.sha256(token));
  }

  static List<TokenSettings> readAll(List<Section> sections, Set<String> sources) {
    List<TokenSettings> tokens = new ArrayList<>();
    for (Section section : sections) {
      TokenSettings token = read(section, sources);
      for (TokenSettings earlier : tokens) {
        if (earlier.name.equals(token.name)) {
          throw section.invalid("name", "another token is named " + token.name + ".");
        }
        if (earlier.sha256.equals(token.sha256)) {
          throw section.invalid(
              section.has("token") ? "token" : "sha256", earlier.name + " has the same token.");
        }
      }
      tokens.add(token);
    }
    return List.copyOf(tokens);
  }

  private static TokenSettings read(Section section, Set<String> sources) {
    section.allowOnly("name", "token", "sha256", "sources", "calls_per_minute");
    String name = section.text("name").strip();
    if (!isName(name)) {
      throw section.invalid("name", NAME_RULE);
    }
    return new TokenSettings(
        name,
        new Secret(sha256(section)),
        grants(section, sources),
        section.integer("calls_per_minute", 1, Integer.MAX_VALUE));
  }

  private static String sha256(Section section) {
    if (section.has("token") == section.has("sha256")) {
      throw section.invalid("token", "give either token or sha256.");
    }
    if (section.has("token")) {
      String token = section.secret("token").reveal();
      if (!token.matches("[ -~]+")) {
        throw section.invalid("token", "an HTTP header can carry only ASCII characters.");
      }
      return digest(token);
    }
    String digest = Texts.fold(section.secret("sha256").reveal());
    if (!digest.matches("[0-9a-f]{64}")) {
      throw section.invalid("sha256", "expected 64 hex digits, as `records-mcp token` prints.");
    }
    return digest;
  }

  private static Optional<Set<String>> grants(Section section, Set<String> sources) {
    if (!section.keys().contains("sources")) {
      return Optional.empty();
    }
    if (!section.has("sources")) {
      throw section.invalid("sources", "name the sources, or leave the key out to grant all.");
    }
    List<String> granted = section.texts("sources");
    for (String source : granted) {
      // With none configured, the sources come from the environment and are not known yet.
      if (!sources.isEmpty() && !sources.contains(source)) {
        throw section.invalid(
            "sources", "no source is named " + source + "." + Spelling.didYouMean(source, sources));
      }
    }
    return Optional.of(Set.copyOf(granted));
  }
}
