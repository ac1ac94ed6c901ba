package dev.understudy.core.internal.compare;

import dev.understudy.core.internal.compare.Outcome.Difference;
import dev.understudy.core.internal.compare.Outcome.Kind;
import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.util.List;

/** Checks for replies that name a server's settings: the names are fixed, and most values are its own. */
final class SettingChecks {
    private SettingChecks() {}

    /** A later version may add fields, and one that is configured to may leave out the optional ones. */
    static Outcome hello(Reply expected, Reply actual) {
        Outcome outcome = pairs(expected, actual);
        for (String name : List.of("server", "version", "proto", "id", "mode", "role", "modules")) {
            outcome = outcome.and(field(expected, actual, name, name.equals("proto") ? Check::exact : Check::shape));
        }
        return outcome;
    }

    /** Which parameters a pattern matches depends on the version, so only those asked for by name must be there. */
    static Outcome config(byte[][] command, Reply expected, Reply actual) {
        Outcome outcome = pairs(expected, actual);
        for (int i = 2; i < command.length; i++) {
            outcome = outcome.and(field(expected, actual, Ascii.text(command[i]), Check::shape));
        }
        return outcome;
    }

    private static Outcome pairs(Reply expected, Reply actual) {
        return Check.shape(expected, actual)
                .and(Check.require(Fields.elements(actual).size() % 2 == 0, "a name without its value"));
    }

    private static Outcome field(Reply expected, Reply actual, String name, Check check) {
        Reply wanted = Fields.get(expected, name);
        if (wanted == null) {
            return Outcome.MATCH;
        }
        List<Reply> given = Fields.elements(actual);
        for (int i = 0; i + 1 < given.size(); i += 2) {
            if (Fields.text(given.get(i)).equalsIgnoreCase(name)) {
                return check.apply(wanted, given.get(i + 1)).at(i + 1);
            }
        }
        return new Difference(Kind.LENGTH, "a field is lacking").at(given.size());
    }
}
