package io.recordsmcp.tools.show;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The MCP App: one HTML text, with its styles and scripts put in the places that name them. */
public final class ShowPage {
  public static final String URI = "ui://records-mcp/show";

  private static final Pattern INCLUDE =
      Pattern.compile("<script src=\"(.+?)\"></script>|<link rel=\"stylesheet\" href=\"(.+?)\">");

  private ShowPage() {}

  public static String html() {
    return INCLUDE
        .matcher(read("page.html"))
        .replaceAll(tag -> Matcher.quoteReplacement(inline(tag)));
  }

  private static String inline(MatchResult tag) {
    return tag.group(1) == null
        ? "<style>\n" + read(tag.group(2)) + "</style>"
        : "<script>\n" + read(tag.group(1)).replace("//# sourceMappingURL=", "// ") + "</script>";
  }

  private static String read(String name) {
    try (InputStream text = requireNonNull(ShowPage.class.getResourceAsStream(name), name)) {
      return new String(text.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
