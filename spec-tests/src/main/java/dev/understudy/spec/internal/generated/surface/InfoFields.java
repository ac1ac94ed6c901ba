package dev.understudy.spec.internal.generated.surface;

import dev.understudy.core.internal.reply.Info;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.generated.probe.Visit;
import dev.understudy.spec.internal.generated.table.Line;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Observes the form of INFO's fields, and how far commands move them. */
final class InfoFields {
    static final String FORMS = "forms";

    /** The first that matches a value names its form. */
    private static final List<Map.Entry<String, String>> KNOWN_FORMS = List.of(
            Map.entry("[0-9a-f]{40}", "40 hex digits"),
            Map.entry("-?\\d+", "an integer"),
            Map.entry("-?\\d+\\.\\d+", "a decimal"),
            Map.entry("[\\d.]+[BKMGTP]", "a size with its unit"),
            Map.entry("[\\d.]+%", "a percentage"),
            Map.entry("(?s).*", "text"));

    private InfoFields() {}

    static void observe(Visit visit, List<Line> lines) throws IOException {
        RespConnection reader = visit.connect();
        RespConnection client = visit.connect();
        visit.require(client, "PING");
        for (Line line : lines) {
            switch (line.label()) {
                case "given" -> {
                    for (byte[][] command : line.commands()) {
                        visit.require(client, command);
                    }
                }
                case FORMS -> observeForms(visit, reader, line.texts());
                default -> observeChange(visit, reader, client, line);
            }
        }
    }

    private static void observeForms(Visit visit, RespConnection reader, List<String> names) throws IOException {
        Map<String, String> fields = Info.of(visit.require(reader, "INFO")).fields();
        for (String name : names) {
            visit.observe(RespConnection.command("INFO"), "the field " + name, form(fields.get(name)));
        }
    }

    private static Reply form(@Nullable String value) {
        return new Reply.Status(KNOWN_FORMS.stream()
                .filter(form -> value != null && value.matches(form.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse("missing"));
    }

    /** The label is a section and a field, and then a part of the field if it has several. */
    private static void observeChange(Visit visit, RespConnection reader, RespConnection client, Line line)
            throws IOException {
        List<String> label = List.of(line.label().split(" ", -1));
        byte[][] info = RespConnection.command("INFO", label.get(0));
        for (byte[][] command : line.commands()) {
            long before = number(visit.require(reader, info), label);
            visit.call(client, command);
            long after = number(visit.require(reader, info), label);
            String field = String.join(" ", label.subList(1, label.size()));
            visit.observe(info, "the change in " + field, Reply.integer(after - before));
        }
    }

    /** What has not been counted yet has no line, which is 0. */
    private static long number(Reply info, List<String> label) {
        String start = label.size() > 2 ? "\\b" + label.get(2) + "=" : "^";
        Matcher number =
                Pattern.compile(start + "(\\d{1,18})").matcher(Info.of(info).get(label.get(1)));
        return number.find() ? Long.parseLong(number.group(1)) : 0;
    }
}
