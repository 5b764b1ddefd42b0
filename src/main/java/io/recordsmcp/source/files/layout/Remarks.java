package io.recordsmcp.source.files.layout;

import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Set;

/** Weighs the evidence that rows are comments, footnotes, section headings or page titles. */
final class Remarks {
  private final Records records;
  private final Header header;
  private final boolean delimited;
  private final Set<Long> pageEnds;
  private final Set<Long> headings;

  /**
   * @param pageEnds for each repeated header, how many plain records stand above it
   */
  Remarks(
      List<Candidate> candidates,
      Records records,
      Header header,
      boolean delimited,
      Set<Long> pageEnds) {
    this.records = records;
    this.header = header;
    this.delimited = delimited;
    this.pageEnds = pageEnds;
    this.headings = headings(candidates, records);
  }

  /** A quick test that every remark passes, and few records do. */
  static boolean isPossible(TypedLine line, Records records, Header header) {
    String text = line.line().cell(line.first()).text();
    if (Labels.isComment(text) || Labels.isFence(text)) {
      return true;
    }
    int width = Math.max(header.names().size(), records.span());
    if (records.lastHasShapeOf(line) || width < 2) {
      return false;
    }
    return (line.isWord(line.first()) && records.holdValues(line.first()))
        || (line.valueCount() == 0 && line.filled() * 2 <= width)
        || (line.filled() == 1 && !line.line().merges().isEmpty())
        || (line.isWord(line.first()) && Labels.isNote(text.strip()))
        || header.repeatsTitle(line);
  }

  Evidence of(Candidate candidate) {
    TypedLine line = candidate.line();
    String text = line.text(line.first());
    List<String> others = records.texts(line.first());
    long missing = records.missingIn(line).count();
    boolean misfit = line.isWord(line.first()) && records.holdValues(line.first());
    boolean trailing = candidate.recordsAbove() == records.count();
    boolean detached = candidate.detached() && !records.haveGaps();
    boolean note = Labels.isNote(text) && others.stream().noneMatch(Labels::isNote);
    boolean comment = Labels.isComment(text) && others.stream().noneMatch(Labels::isComment);
    if (Labels.isFence(text) && line.filled() == 1) {
      return new Evidence(Role.REMARK, Evidence.CLEAR);
    }
    if (line.isValue(line.first()) && (line.filled() > 1 || line.line().merges().isEmpty())) {
      return new Evidence(Role.REMARK, 0);
    }
    boolean sparse = missing > 0 || line.filled() * 2 <= records.span();
    boolean wordy = line.valueCount() == 0 && records.holdAnyValues();
    if (records.count() == 0 || !(sparse || wordy || misfit || (note && detached))) {
      return new Evidence(
          Role.REMARK,
          comment && text.startsWith("# ") && line.valueCount() == 0 ? Evidence.DOUBTFUL : 0);
    }
    double points = 2 * Math.min(missing, records.count() > 1 ? 3 : 1);
    points += delimited && records.haveMoreCellsThan(line) ? 2 : 0;
    points += (trailing ? 1 : 0) + (detached ? (trailing ? 4 : 2) : 0);
    points += pageEnds.contains(candidate.recordsAbove()) ? 5 : 0;
    points += header.repeatsTitle(line) ? Evidence.CLEAR : 0;
    if (comment) {
      points += text.startsWith("# ") || text.startsWith("##") ? Evidence.CLEAR : 6;
    } else if (note) {
      points += line.filled() > 1 && line.texts().stream().allMatch(Labels::isNote) ? 11 : 8;
    }
    boolean leads = records.missingIn(line).allMatch(column -> column > line.first());
    if (line.filled() == 1) {
      points += alone(candidate, others) + (misfit ? (leads ? 7 : 3) : 0);
    } else if (misfit && leads) {
      points += 5;
    }
    Evidence evidence = new Evidence(Role.REMARK, points);
    boolean marked = line.filled() == 1 || note || comment || header.repeatsTitle(line);
    return marked || (detached && trailing && misfit) ? evidence : evidence.atMostDoubtful();
  }

  /** For a row of one cell. */
  private double alone(Candidate candidate, List<String> others) {
    TypedLine line = candidate.line();
    String text = line.text(line.first());
    boolean across =
        line.mergeAt(line.first())
            .filter(merge -> merge.width() > 1 && merge.width() * 2 > records.span())
            .isPresent();
    double points = across ? 9 : 0;
    if (line.valueCount() > 0) {
      return points;
    }
    Labels.Likeness likeness = Labels.likeness(text, others);
    if (likeness == Labels.Likeness.ALIKE) {
      return points - 3;
    }
    if (headings.contains(line.row())) {
      points += likeness == Labels.Likeness.UNLIKE ? 8 : 5;
    }
    return points + (Labels.isSentence(text, others) ? 6 : 0);
  }

  /** Rows of one word that part all the records into sections. */
  private static Set<Long> headings(List<Candidate> candidates, Records records) {
    List<Candidate> alone =
        candidates.stream()
            .filter(
                candidate -> candidate.line().filled() == 1 && candidate.line().valueCount() == 0)
            .filter(candidate -> candidate.recordsAbove() < records.count())
            .toList();
    long sections = alone.stream().map(Candidate::recordsAbove).distinct().count();
    boolean parts =
        sections > 1
            && alone.get(0).recordsAbove() == 0
            && records.count() > sections
            && alone.size() < 2 * sections
            && alone.stream()
                .map(Candidate::line)
                .noneMatch(line -> records.texts(line.first()).contains(line.text(line.first())));
    return parts
        ? alone.stream().map(candidate -> candidate.line().row()).collect(toSet())
        : Set.of();
  }
}
