package dev.understudy.proxy.internal.report;

import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A piece of HTML. Text enters it only by being escaped, since keys and values come from clients. */
final class Element {
    static final Element NOTHING = new Element("");

    private final String html;

    private Element(String html) {
        this.html = html;
    }

    /** @param selector a tag and its classes, such as {@code td.quiet} */
    static Element el(String selector, Element... children) {
        return el(selector, Stream.of(children));
    }

    static Element el(String selector, Stream<Element> children) {
        return tag(selector, "", all(children).html);
    }

    static Element el(String selector, String text) {
        return el(selector, text(text));
    }

    /** An empty element that is so many hundredths as wide as its parent. */
    static Element share(String selector, double percent) {
        return tag(selector, String.format(Locale.ROOT, " style=\"width:%.2f%%\"", percent), "");
    }

    static Element text(String text) {
        return new Element(text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"));
    }

    static Element all(Stream<Element> elements) {
        return new Element(elements.map(element -> element.html).collect(Collectors.joining()));
    }

    @Override
    public String toString() {
        return html;
    }

    private static Element tag(String selector, String attributes, String content) {
        String[] parts = selector.split("\\.", 2);
        String classes = parts.length == 1 ? "" : " class=\"" + parts[1].replace('.', ' ') + "\"";
        return new Element("<" + parts[0] + classes + attributes + ">" + content + "</" + parts[0] + ">");
    }
}
