package io.recordsmcp.source.files.layout;

import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Set;

/**
 * Decides which rows are comments, footnotes, section headings or page titles. One is proved by
 * standing apart from the table. Blank cells, a colon or a long text prove nothing.
 */
final class Remarks {
  private final Records records;
  private final Header header;
  private final boolean delimited;
  private final Set<Long> ends;
  private final Set<Long> headings;

  /**
   * @param ends for the table's end and each page's, how many plain records stand above it
   */
  Remarks(
      List<Candidate> candidates,
      Records records,
      Header header,
      boolean delimited,
      Set<Long> ends) {
    this.records = records;
    this.header = header;
    this.delimited = delimited;
    this.ends = ends;
    this.headings = headings(candidates, records);
  }

  /** A quick test that every remark passes, and few records do. */
  static boolean isPossible(TypedLine line, Records records, Header header) {
    String text = line.line().cell(line.first()).text();
    if (line.valueCount() == 0 && (Labels.isComment(text) || Labels.isFence(text))) {
      return true;
    }
    int width = Math.max(header.names().size(), records.span());
    if (records.lastHasShapeOf(line) || width < 2) {
      return false;
    }
    return (line.filled() == 1 && (line.valueCount() == 0 || !line.line().merges().isEmpty()))
        || header.repeatsTitle(line)
        || (line.isWord(line.first())
            && (Labels.isNote(text.strip())
                || Labels.isKnownNote(text.strip())
                || (line.filled() < width && records.holdValues(line.first()))));
  }

  Verdict of(Candidate candidate) {
    TypedLine line = candidate.line();
    String text = line.text(line.first());
    boolean alone = line.filled() == 1;
    boolean across =
        line.mergeAt(line.first())
            .filter(merge -> merge.width() > 1 && merge.width() * 2 > records.span())
            .isPresent();
    if (alone && (across || Labels.isFence(text))) {
      return Verdict.PROVED;
    }
    if (records.count() == 0 || !line.isWord(line.first())) {
      return Verdict.RECORD;
    }
    List<String> others = records.texts(line.first());
    boolean sparse =
        records.missingIn(line).findAny().isPresent() || line.filled() * 2 <= records.span();
    if (sparse && header.repeatsTitle(line)) {
      return Verdict.PROVED;
    }
    if (line.valueCount() == 0
        && Labels.isComment(text)
        && others.stream().noneMatch(Labels::isComment)) {
      boolean marked = text.startsWith("# ") || text.startsWith("##");
      boolean unlike = sparse || records.holdAnyValues();
      return Verdict.of(unlike && (marked || isMisfit(line) || isShort(line)), marked);
    }
    boolean known = Labels.isKnownNote(text) && others.stream().noneMatch(Labels::isKnownNote);
    if (ends.contains(candidate.recordsAbove())) {
      return atEnd(candidate, others, known, sparse);
    }
    boolean heading = headings.contains(line.row());
    return Verdict.of(
        (heading && isMisfit(line))
            || (alone && Labels.isFramed(text) && others.stream().noneMatch(Labels::isFramed)),
        alone
            && (known
                || isMisfit(line)
                || (heading && (isShort(line) || Labels.isSpeltUnlike(text, others)))));
  }

  private Verdict atEnd(Candidate candidate, List<String> others, boolean known, boolean sparse) {
    TypedLine line = candidate.line();
    String text = line.text(line.first());
    boolean apart = candidate.detached() && !records.haveGaps();
    if (line.filled() > 1) {
      boolean signatures = line.valueCount() == 0 && line.texts().stream().allMatch(Labels::isNote);
      return Verdict.of(
          known && line.valueCount() == 0 && (apart || signatures),
          (known && (apart || sparse)) || (sparse && (signatures || isMisfit(line))));
    }
    boolean sentence = Labels.isSentence(text) && others.stream().noneMatch(Labels::isSentence);
    boolean foreign = isMisfit(line) || sentence;
    return Verdict.of(
        known
            || (foreign && apart)
            || (isMisfit(line) && (sentence || isShort(line) || Labels.isNote(text))),
        foreign || apart || (isShort(line) && Labels.isNote(text)));
  }

  /** It begins with words where every record has a number or a date. */
  private boolean isMisfit(TypedLine line) {
    return records.count() > 1
        && records.misfitsIn(line).anyMatch(column -> column == line.first())
        && !line.text(line.first()).matches("(?=.*\\d)[\\w./-]+");
  }

  /** It lacks the separators that every record has. */
  private boolean isShort(TypedLine line) {
    return delimited && records.haveMoreCellsThan(line);
  }

  /** Rows of one text that part all the records into sections. */
  private static Set<Long> headings(List<Candidate> candidates, Records records) {
    List<Candidate> alone =
        candidates.stream()
            .filter(
                candidate -> candidate.line().filled() == 1 && candidate.line().valueCount() == 0)
            .filter(candidate -> candidate.recordsAbove() < records.count())
            .toList();
    long sections = alone.stream().map(Candidate::recordsAbove).distinct().count();
    return sections > 1 && alone.get(0).recordsAbove() == 0 && records.count() > sections
        ? alone.stream().map(candidate -> candidate.line().row()).collect(toSet())
        : Set.of();
  }
}
