package io.recordsmcp.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.recordsmcp.config.ConfigurationException;
import io.recordsmcp.text.Spelling;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.InvalidPathException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.TimeZone;

public final class Main {
  static final int SUCCESS = 0;
  static final int FAILURE = 1;
  static final int MISUSE = 2;

  private static final List<String> COMMANDS =
      List.of("stdio", "http", "sse", "query", "search", "get-schema", "sync", "doctor", "token");

  private Main() {}

  public static void main(String[] arguments) {
    PrintStream out =
        new PrintStream(
            new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)), true, UTF_8);
    PrintStream err = new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8);
    // Whatever a library prints must not land among the protocol's lines.
    System.setOut(err);
    System.setErr(err);
    ZoneId hostZone = ZoneId.systemDefault();
    // The JDBC driver passes times inside lists and structs through the default zone, and gets
    // them wrong where that zone changes its clocks.
    TimeZone.setDefault(TimeZone.getTimeZone(ZoneOffset.UTC));
    Locale.setDefault(Locale.Category.FORMAT, Locale.ROOT);
    int status =
        run(
            ProcessArguments.decode(arguments),
            new Terminal(System.in, out, err, System.getenv(), hostZone, isInteractive()));
    out.flush();
    System.exit(status);
  }

  static int run(List<String> words, Terminal terminal) {
    try {
      return dispatch(CommandLine.parse(words), terminal);
    } catch (UsageException e) {
      terminal.err().println(e.getMessage() + " See records-mcp --help.");
    } catch (ConfigurationException e) {
      terminal.err().println("Configuration error: " + e.getMessage());
    } catch (InvalidPathException e) {
      terminal
          .err()
          .println(
              "This system's locale cannot name the path "
                  + e.getInput()
                  + ". Set LC_ALL=C.UTF-8.");
    }
    return MISUSE;
  }

  private static int dispatch(CommandLine line, Terminal terminal) {
    if (line.flag("help").isPresent() || line.command().equals("help")) {
      terminal.out().print(help());
      return SUCCESS;
    }
    if (line.flag("version").isPresent()) {
      terminal.out().println("records-mcp " + Application.version());
      return SUCCESS;
    }
    return switch (line.command()) {
      case "stdio" -> StdioCommand.run(line, terminal);
      case "http", "sse" -> HttpCommand.run(line, terminal);
      case "token" -> TokenCommand.run(line, terminal);
      case "query", "search", "get-schema" -> ToolCommand.run(line, terminal);
      case "sync" -> SyncCommand.run(line, terminal);
      case "doctor" -> DoctorCommand.run(line, terminal);
      default ->
          throw new UsageException(
              "Unknown command \"%s\".%s"
                  .formatted(line.command(), Spelling.didYouMean(line.command(), COMMANDS)));
    };
  }

  /** Java can tell only whether stdin and stdout are a terminal. The launcher tells of stderr. */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isInteractive() {
    return Boolean.parseBoolean(
        System.getProperty("recordsmcp.terminal", String.valueOf(System.console() != null)));
  }

  private static String help() {
    try (InputStream text = requireNonNull(Main.class.getResourceAsStream("help.txt"))) {
      return new String(text.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
