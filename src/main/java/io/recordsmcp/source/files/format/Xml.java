package io.recordsmcp.source.files.format;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** Streams XML by local names, so that Strict and Transitional Open XML read alike. */
final class Xml implements Closeable {
  private static final XMLInputFactory FACTORY = factory();

  private final InputStream bytes;
  private final XMLStreamReader reader;
  private int depth;

  /** It closes the stream. */
  Xml(InputStream bytes) throws IOException {
    this.bytes = bytes;
    try {
      this.reader = FACTORY.createXMLStreamReader(bytes);
    } catch (XMLStreamException e) {
      bytes.close();
      throw explained(e);
    }
  }

  /** Moves to the next element of this name, at any depth. */
  boolean find(String name) throws IOException {
    while (nextWithin(0)) {
      if (is(name)) {
        return true;
      }
    }
    return false;
  }

  /** Moves to the next element inside the one that stood at this depth. False at that one's end. */
  boolean nextWithin(int outer) throws IOException {
    return nextWithin(outer, null);
  }

  /** The same, and adds the text that it passes. */
  boolean nextWithin(int outer, @Nullable StringBuilder text) throws IOException {
    try {
      while (depth >= outer && reader.hasNext()) {
        reader.next();
        if (reader.isStartElement()) {
          depth++;
          return true;
        }
        if (reader.isEndElement()) {
          depth--;
        } else if (text != null
            && (reader.isCharacters() || reader.getEventType() == XMLStreamReader.CDATA)) {
          text.append(reader.getText());
          FileLimit.ROW_CHARACTERS.check(text.length());
        }
      }
      return false;
    } catch (XMLStreamException e) {
      throw explained(e);
    }
  }

  int depth() {
    return depth;
  }

  String name() {
    return reader.getLocalName();
  }

  boolean is(String name) {
    return name().equals(name);
  }

  /** Empty if it has none. */
  String attribute(String name) {
    for (int index = 0; index < reader.getAttributeCount(); index++) {
      if (reader.getAttributeLocalName(index).equals(name)) {
        return reader.getAttributeValue(index);
      }
    }
    return "";
  }

  int number(String name, int usual) {
    String digits = attribute(name);
    try {
      return digits.isEmpty() ? usual : Integer.parseInt(digits);
    } catch (NumberFormatException e) {
      throw new UncheckedIOException(new IOException("An attribute is no number", e));
    }
  }

  boolean isTrue(String name) {
    return attribute(name).equals("1") || attribute(name).equals("true");
  }

  /** All the text inside this element. It moves to the element's end. */
  String text() throws IOException {
    StringBuilder text = new StringBuilder();
    int outer = depth;
    while (depth >= outer && nextWithin(outer, text)) {
      // Only the text between the elements counts.
    }
    return text.toString();
  }

  @Override
  public void close() throws IOException {
    bytes.close();
  }

  private static IOException explained(XMLStreamException e) {
    return e.getCause() instanceof IOException cause ? cause : new IOException(e);
  }

  private static XMLInputFactory factory() {
    XMLInputFactory factory = new InputFactoryImpl();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    return factory;
  }
}
