package io.recordsmcp.source.feishu.base;

import static java.util.stream.Collectors.joining;

import io.recordsmcp.config.Section;
import io.recordsmcp.source.feishu.FeishuGateway;
import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A link as a browser shows it. No request goes to its host.
 *
 * @param origin its scheme and host
 */
record BaseLink(String origin, Kind kind, String token) {
  private static final String KEY = "urls";
  private static final Pattern SEPARATOR = Pattern.compile("[,;，；\\s]+(?=(?i)https?://|$)|\\s+");
  private static final Pattern LINK =
      Pattern.compile(
          "(?i)(https?://[\\w.:-]+)/(?:\\w+/)?(base|wiki|folder)/(?!space\\b|settings\\b|workspace\\b)([a-z0-9]+)/?(?:[?#].*)?");

  enum Kind {
    BASE("bitable:app:readonly"),
    WIKI("wiki:node:read"),
    FOLDER("space:document:retrieve");

    private final String scope;

    Kind(String scope) {
      this.scope = scope;
    }
  }

  /** At least one link. Unless {@code base_url} is set, all lead to the same platform. */
  static List<BaseLink> read(Section settings) {
    List<BaseLink> links =
        settings.texts(KEY).stream()
            .flatMap(SEPARATOR::splitAsStream)
            .filter(text -> !text.isEmpty())
            .map(text -> parse(text, settings))
            .distinct()
            .toList();
    if (links.isEmpty()) {
      throw settings.invalid(KEY, "a link to a base, a wiki page or a folder is required.");
    }
    if (!settings.has("base_url")) {
      if (!links.stream().allMatch(link -> link.isLark() || link.isOn("feishu.cn"))) {
        throw settings.invalid(
            KEY,
            "a link is on neither feishu.cn nor larksuite.com. Set base_url to its API's address.");
      }
      if (links.stream().map(BaseLink::isLark).distinct().count() > 1) {
        throw settings.invalid(
            KEY, "an app belongs to Feishu or to Lark. Give each a source of its own.");
      }
    }
    return links;
  }

  /** The scopes that reading these links takes. */
  static String scopes(List<BaseLink> links) {
    return Stream.concat(Stream.of(Kind.BASE), links.stream().map(BaseLink::kind))
        .distinct()
        .map(kind -> kind.scope)
        .collect(joining(" or "));
  }

  String apiUrl() {
    return isLark() ? "https://open.larksuite.com" : FeishuGateway.DEFAULT_URL;
  }

  private boolean isLark() {
    return isOn("larksuite.com");
  }

  private boolean isOn(String domain) {
    return origin.endsWith("." + domain) || origin.endsWith("/" + domain);
  }

  private static BaseLink parse(String text, Section settings) {
    Matcher link = LINK.matcher(text);
    if (!link.matches()) {
      throw settings.invalid(
          KEY,
          "%s is not like https://HOST/base/TOKEN, /wiki/TOKEN or /drive/folder/TOKEN. Open the base, and copy the browser's address."
              .formatted(Texts.oneLine(text, 100)));
    }
    return new BaseLink(
        Texts.fold(link.group(1)),
        Kind.valueOf(link.group(2).toUpperCase(Locale.ROOT)),
        link.group(3));
  }
}
