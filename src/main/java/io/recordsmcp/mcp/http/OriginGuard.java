package io.recordsmcp.mcp.http;

import static org.springframework.http.HttpHeaders.ACCESS_CONTROL_ALLOW_HEADERS;
import static org.springframework.http.HttpHeaders.ACCESS_CONTROL_ALLOW_METHODS;
import static org.springframework.http.HttpHeaders.ACCESS_CONTROL_ALLOW_ORIGIN;
import static org.springframework.http.HttpHeaders.ACCESS_CONTROL_EXPOSE_HEADERS;
import static org.springframework.http.HttpHeaders.HOST;
import static org.springframework.http.HttpHeaders.ORIGIN;
import static org.springframework.http.HttpHeaders.VARY;
import static org.springframework.http.HttpHeaders.WWW_AUTHENTICATE;
import static org.springframework.http.HttpStatus.FORBIDDEN;
import static org.springframework.http.HttpStatus.MISDIRECTED_REQUEST;

import io.netty.util.NetUtil;
import io.recordsmcp.config.HttpSettings;
import io.recordsmcp.text.Texts;
import java.util.List;
import java.util.regex.Pattern;
import org.springframework.http.HttpHeaders;
import org.springframework.web.reactive.function.server.ServerRequest;

/**
 * Keeps other sites' web pages out. Such a page shows in {@code Origin}, or in {@code Host} when it
 * has pointed its own name at this machine (DNS rebinding).
 */
final class OriginGuard {
  private static final Pattern LOCAL_PAGE =
      Pattern.compile("https?://(localhost|127\\.0\\.0\\.1|\\[::1])(:\\d+)?");

  private final HttpSettings http;
  private final boolean onLoopback;

  OriginGuard(HttpSettings http, boolean onLoopback) {
    this.http = http;
    this.onLoopback = onLoopback;
  }

  void checkHost(ServerRequest request) {
    // With none of these, the server's names are unknown; but then every request needs a token.
    boolean namesKnown =
        onLoopback || http.publicUrl().isPresent() || !http.allowedHosts().isEmpty();
    List<String> hosts = request.headers().header(HOST);
    if (namesKnown && !(hosts.size() == 1 && isOurName(hosts.get(0)))) {
      throw new HttpError(
          MISDIRECTED_REQUEST,
          "The Host header \"%s\" does not name this server. Add that name to http.allowed_hosts%s."
              .formatted(
                  Texts.oneLine(String.join(", ", hosts), 100),
                  http.publicUrl().isPresent() ? "" : ", or set http.public_url behind a proxy"));
    }
  }

  /** Also tells the browser, if the page is listed, that it may read the response. */
  void checkOrigin(ServerRequest request) {
    for (String origin : request.headers().header(ORIGIN)) {
      String page = HttpSettings.normalOrigin(origin);
      if (http.allowedOrigins().contains(page) || http.allowedOrigins().contains("*")) {
        share(request, origin);
      } else if (!isOurPage(page)) {
        throw new HttpError(FORBIDDEN, "This Origin is not in http.allowed_origins.");
      }
    }
  }

  private boolean isOurName(String host) {
    String name = HttpSettings.hostName(host);
    return name.equals("localhost")
        || NetUtil.isValidIpV4Address(name)
        || NetUtil.isValidIpV6Address(name)
        || name.equalsIgnoreCase(http.host())
        || http.allowedHosts().contains(name)
        || http.publicUrl().filter(url -> name.equalsIgnoreCase(url.getHost())).isPresent();
  }

  private boolean isOurPage(String page) {
    return LOCAL_PAGE.matcher(page).matches()
        || http.publicUrl()
            .map(url -> HttpSettings.normalOrigin(url.getScheme() + "://" + url.getAuthority()))
            .filter(page::equals)
            .isPresent();
  }

  private static void share(ServerRequest request, String origin) {
    HttpHeaders response = request.exchange().getResponse().getHeaders();
    response.set(VARY, ORIGIN);
    response.set(ACCESS_CONTROL_ALLOW_ORIGIN, origin);
    response.set(ACCESS_CONTROL_ALLOW_METHODS, "GET, POST");
    response.set(ACCESS_CONTROL_ALLOW_HEADERS, "Authorization, *");
    response.set(ACCESS_CONTROL_EXPOSE_HEADERS, WWW_AUTHENTICATE + ", " + SessionId.HEADER);
  }
}
