package dev.understudy.proxy.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The forms of the report that is handed to whoever decides. */
public enum ReportFormat {
    HTML("text/html; charset=utf-8"),
    JSON("application/json");

    private final String contentType;

    ReportFormat(String contentType) {
        this.contentType = contentType;
    }

    /** By the file's ending, or null if that names none. */
    public static @Nullable ReportFormat of(Path file) {
        String name = file.toString().toLowerCase(Locale.ROOT);
        if (name.endsWith(".html") || name.endsWith(".htm")) {
            return HTML;
        }
        return name.endsWith(".json") ? JSON : null;
    }

    public String contentType() {
        return contentType;
    }

    public byte[] write(Evidence evidence) {
        String text = this == HTML
                ? ReportPage.of(evidence)
                : ApiJson.report(evidence).toPrettyString();
        return (text + "\n").getBytes(UTF_8);
    }
}
