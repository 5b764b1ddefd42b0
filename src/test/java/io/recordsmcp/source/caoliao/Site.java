package io.recordsmcp.source.caoliao;

import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import tools.jackson.databind.JsonNode;

/** What a fake Caoliao holds. All of it is invented, and a test may change it at any time. */
public record Site(List<Form> forms, List<Code> codes, List<Entry> entries) {
  public record Question(long id, String title, String type, boolean hidden, boolean masked) {
    public static Question of(long id, String title, String type) {
      return new Question(id, title, type, false, false);
    }
  }

  public record Form(long id, String name, String number, int type, List<Question> questions) {}

  public record Code(long id, String name, long template, long category) {
    public String coding() {
      return "q" + Long.toString(id * 7_919, Character.MAX_RADIX);
    }
  }

  /**
   * A record. Its audit, process status and state are null where it has none.
   *
   * @param answers as Caoliao writes them, in the order of the form's questions
   */
  public record Entry(
      long id,
      long second,
      Form form,
      Code code,
      long recorder,
      Long audit,
      String process,
      Long state,
      List<JsonNode> answers) {
    public static Entry of(long id, long second, Form form, Code code, JsonNode... answers) {
      return new Entry(id, second, form, code, 1, null, null, null, List.of(answers));
    }

    public Instant time() {
      return Instant.ofEpochSecond(second);
    }

    public String url() {
      return "https://qr.example/oSite/r" + id;
    }

    public long project() {
      return 100 + code.id() % 2;
    }

    public Long stage() {
      return audit == null ? null : 900 + id % 2;
    }
  }

  public static Site of(List<Form> forms, List<Code> codes, List<Entry> entries) {
    return new Site(
        new CopyOnWriteArrayList<>(forms),
        new CopyOnWriteArrayList<>(codes),
        new CopyOnWriteArrayList<>(entries));
  }
}
