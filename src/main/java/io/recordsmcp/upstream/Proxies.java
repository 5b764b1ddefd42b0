package io.recordsmcp.upstream;

import io.recordsmcp.config.ConfigurationException;
import io.recordsmcp.text.Texts;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Chooses a proxy as {@code HTTPS_PROXY}, {@code HTTP_PROXY} and {@code NO_PROXY} say. */
final class Proxies {
  private final Map<String, String> environment;

  Proxies(Map<String, String> environment) {
    this.environment = environment;
  }

  Optional<URI> forTarget(URI target) {
    String name = target.getScheme() + "_proxy";
    return variable(name).filter(proxy -> !isExempt(target)).map(proxy -> parse(name, proxy));
  }

  private boolean isExempt(URI target) {
    String host = Texts.fold(target.getHost());
    String hostAndPort = host + ":" + target.getPort();
    return variable("no_proxy").stream()
        .flatMap(Pattern.compile("[,\\s]+")::splitAsStream)
        .map(entry -> Texts.fold(entry).replaceFirst("^\\*?\\.", ""))
        .anyMatch(
            entry ->
                entry.equals("*")
                    || host.equals("[" + entry + "]")
                    || Stream.of(host, hostAndPort)
                        .anyMatch(name -> name.equals(entry) || name.endsWith("." + entry)));
  }

  private Optional<String> variable(String lowerCaseName) {
    return Stream.of(lowerCaseName, lowerCaseName.toUpperCase(Locale.ROOT))
        .map(name -> environment.getOrDefault(name, "").strip())
        .filter(value -> !value.isEmpty())
        .findFirst();
  }

  private static URI parse(String name, String proxy) {
    ConfigurationException wrong =
        new ConfigurationException(
            name.toUpperCase(Locale.ROOT) + ": expected an address such as http://proxy:3128.");
    try {
      URI address = new URI(proxy.contains("://") ? proxy : "http://" + proxy);
      if (address.getHost() == null || !"http".equals(address.getScheme())) {
        throw wrong;
      }
      return address;
    } catch (URISyntaxException e) {
      throw wrong;
    }
  }
}
