package io.recordsmcp.cli;

import io.recordsmcp.access.Caller;
import io.recordsmcp.call.Progress;
import io.recordsmcp.catalog.NamedSource;
import io.recordsmcp.config.ConfigurationFile;
import io.recordsmcp.doctor.DefinitionCheck;
import io.recordsmcp.doctor.Finding;
import io.recordsmcp.doctor.HostingCheck;
import io.recordsmcp.doctor.SourceCheck;
import io.recordsmcp.service.RecordsService;
import io.recordsmcp.text.Json;
import io.recordsmcp.text.Texts;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;

final class DoctorCommand {
  private static final int LONGEST_LINE = 900;

  private final PrintStream out;
  private int failures;
  private int differences;

  private DoctorCommand(PrintStream out) {
    this.out = out;
  }

  static int run(CommandLine line, Terminal terminal) {
    line.allowOnly(0, List.of());
    try (Application application = new Application(line, terminal)) {
      return new DoctorCommand(terminal.out())
          .examine(
              application,
              terminal.environment(),
              ConfigurationFile.locate(line.flag("config"), terminal.environment()).isPresent());
    }
  }

  private int examine(Application application, Map<String, String> environment, boolean hasFile) {
    out.printf(
        "records-mcp %s, Java %s, %s %s%n",
        Application.version(),
        Runtime.version(),
        System.getProperty("os.name"),
        System.getProperty("os.arch"));
    print(
        hasFile
            ? new Finding(Finding.Severity.OK, "the configuration is valid")
            : new Finding(
                Finding.Severity.NOTE,
                "no configuration file, so the sources come from environment variables, or are the"
                    + " demo"));
    RecordsService.Result engine =
        application
            .service()
            .callTool(
                "query",
                Json.object().put("sql", "SELECT now()"),
                Caller.LOCAL,
                application.newCall(Progress.UNHEARD));
    print(
        engine.error().isEmpty()
            ? new Finding(Finding.Severity.OK, "the SQL engine runs")
            : new Finding(Finding.Severity.FAIL, "SQL engine: " + engine.text()));
    HostingCheck.run(
            application.configuration().hosting(),
            application.buckets(),
            environment,
            application.clock())
        .forEach(this::print);
    for (NamedSource source : application.sources()) {
      out.printf("%n%s (%s)%n", source.name(), source.type());
      new SourceCheck(source.source(), () -> application.newCall(Progress.UNHEARD), this::print)
          .run();
      new DefinitionCheck(application.service(), () -> application.newCall(Progress.UNHEARD))
          .of(source)
          .forEach(this::print);
    }
    out.printf("%n%s This report holds no secrets or record values.%n", summary());
    return failures == 0 ? Main.SUCCESS : Main.FAILURE;
  }

  private String summary() {
    String failed = failures == 0 ? "" : Texts.count(failures, "check") + " failed.";
    String differing =
        differences == 0
            ? ""
            : " Vendors differ from their documents in %s, and answers allow for it. Please report the lines marked DIFF."
                .formatted(Texts.count(differences, "way"));
    return failures + differences == 0 ? "All checks passed." : (failed + differing).strip();
  }

  private void print(Finding finding) {
    boolean failed = finding.severity() == Finding.Severity.FAIL;
    failures += failed ? 1 : 0;
    boolean differs = finding.severity() == Finding.Severity.DIFF;
    differences += differs ? 1 : 0;
    out.printf(
        "  %-4s  %s%n",
        failed || differs ? finding.severity().name() : Texts.fold(finding.severity().name()),
        Texts.oneLine(finding.text(), LONGEST_LINE));
  }
}
