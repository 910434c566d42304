package org.mimflow.app.internal.html;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import org.apache.commons.text.StringEscapeUtils;
import org.mimflow.app.internal.picture.Drawing;

/**
 * An HTML page that needs no other file, and runs no script. Every text that it is given stays
 * text.
 */
final class Page {
  private static final String STYLE =
      """
      body { font: 15px/1.45 system-ui, sans-serif; color: #1d232b; max-width: 1100px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }
      h2 { border-bottom: 1px solid #c9ced6; margin-top: 1.8em }
      table { border-collapse: collapse; margin: .6em 0; font-variant-numeric: tabular-nums }
      th, td { padding: .2em .8em; text-align: right; border-bottom: 1px solid #e3e6ea }
      th:first-child, td:first-child { text-align: left; padding-left: 0 }
      img { max-width: 100%; break-inside: avoid }
      pre { background: #f4f5f7; padding: 1em; white-space: pre-wrap; font-size: 13px }
      li { margin: .3em 0 }
      """;

  private final StringBuilder html = new StringBuilder();

  Page(String title) {
    html.append("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n")
        .append(
            "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n")
        .append(
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<style>\n"
                + STYLE
                + "</style>\n");
    add("title", title).add("h1", title);
  }

  Page add(String tag, String text) {
    html.append('<')
        .append(tag)
        .append('>')
        .append(StringEscapeUtils.escapeXml10(text))
        .append("</")
        .append(tag)
        .append(">\n");
    return this;
  }

  /** Under a heading, unless there are no items. */
  void list(String heading, List<String> items) {
    if (!items.isEmpty()) {
      add("h2", heading).html.append("<ul>\n");
      items.forEach(item -> add("li", item));
      html.append("</ul>\n");
    }
  }

  /** The first row is the head. */
  void table(List<List<String>> rows) {
    html.append("<table>\n");
    for (int i = 0; i < rows.size(); i++) {
      String tag = i == 0 ? "th" : "td";
      html.append("<tr>");
      rows.get(i).forEach(cell -> add(tag, cell));
      html.append("</tr>\n");
    }
    html.append("</table>\n");
  }

  void image(String description, Drawing drawing) {
    ByteArrayOutputStream svg = new ByteArrayOutputStream();
    try {
      drawing.writeSvg(svg);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    html.append("<p><img alt=\"")
        .append(StringEscapeUtils.escapeXml10(description))
        .append("\" src=\"data:image/svg+xml;base64,")
        .append(Base64.getEncoder().encodeToString(svg.toByteArray()))
        .append("\"></p>\n");
  }

  void write(OutputStream out) throws IOException {
    out.write((html + "</html>\n").getBytes(StandardCharsets.UTF_8));
  }
}
