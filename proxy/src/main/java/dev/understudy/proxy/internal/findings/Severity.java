package dev.understudy.proxy.internal.findings;

import dev.understudy.core.internal.Labelled;
import dev.understudy.core.internal.compare.Outcome.Kind;

/** How much a kind of difference matters to an application, the gravest first. The labels appear in the API. */
public enum Severity implements Labelled {
    HIGH("Wrong answers and failures", "An application would get other data, or an error where it now has none."),
    MEDIUM("Other types and error codes", "A client library may fail to read the reply, or take the wrong branch."),
    LOW("Other wording of errors", "Only code that reads the text of an error would notice.");

    private final String title;
    private final String meaning;

    Severity(String title, String meaning) {
        this.title = title;
        this.meaning = meaning;
    }

    /** By the label of a {@link Kind}. */
    public static Severity of(String kind) {
        if (kind.equals(Kind.ERROR_WORDING.label())) {
            return LOW;
        }
        return kind.equals(Kind.TYPE.label()) || kind.equals(Kind.ERROR_CODE.label()) ? MEDIUM : HIGH;
    }

    public String title() {
        return title;
    }

    public String meaning() {
        return meaning;
    }
}
