package io.recordsmcp.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.recordsmcp.testing.TestServer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a command printed, and its exit status. */
record Run(int status, String out, String err) {
  /** The home folder is the given one, so that no real configuration is found. */
  static Run of(Path home, Map<String, String> variables, String... words) {
    return withInput("", home, variables, words);
  }

  static Run withInput(String input, Path home, Map<String, String> variables, String... words) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Map<String, String> environment = new HashMap<>(variables);
    environment.put("HOME", home.toString());
    Terminal terminal =
        new Terminal(
            new ByteArrayInputStream(input.getBytes(UTF_8)),
            new PrintStream(out, true, UTF_8),
            new PrintStream(err, true, UTF_8),
            environment,
            TestServer.ZONE,
            variables.containsKey("TERM"));
    return new Run(Main.run(List.of(words), terminal), out.toString(UTF_8), err.toString(UTF_8));
  }
}
