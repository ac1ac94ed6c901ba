package dev.understudy.spec.internal.generated.sampling;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.CliQuoting;
import dev.understudy.resp.internal.RespConnection;
import dev.understudy.spec.internal.play.Deadline;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The elements that a case has put on a server, each with a number as its value or score. */
final class Population {
    /** How many elements there are and how they are spelt, which together choose the encoding. */
    record Form(int size, String prefix) {
        /** An intset, a listpack, and a hash table or skiplist for the length of its members. */
        static List<Form> ofEachEncoding(int size) {
            return List.of(new Form(size, ""), new Form(size, "m"), new Form(size, "m".repeat(70)));
        }

        String name(int index) {
            return prefix + index;
        }

        List<String> names(int from, int to) {
            return IntStream.range(from, to).mapToObj(this::name).toList();
        }

        @Override
        public String toString() {
            return size + " elements such as " + name(1);
        }
    }

    final Container container;
    final Form form;
    final RespConnection connection;
    private final Map<String, Set<String>> values = new HashMap<>();
    private final List<String> expired = new ArrayList<>();
    private final Consumer<String> onExpired;
    private int writes;

    /** Empties the database and fills it. Two more elements are gone again by then, and must never be seen.
     *
     * @param onExpired is told if the one of them that has just expired is seen
     */
    Population(Container container, Form form, RespConnection connection, Consumer<String> onExpired)
            throws IOException, BrokenGuarantee {
        this.onExpired = onExpired;
        this.container = container;
        this.form = form;
        this.connection = connection;
        call("FLUSHDB");
        List<String> gone = form.names(-2, 0);
        put(form.names(-2, form.size()));
        remove(gone.subList(0, 1));
        if (container == Container.KEYSPACE) {
            expired.add(gone.get(1));
            expire(expired);
            Deadline.in(Duration.ofMillis(3)).await();
        } else {
            remove(gone.subList(1, 2));
        }
        gone.forEach(values::remove);
    }

    /** Another like it, in its place. */
    Population again() throws IOException, BrokenGuarantee {
        return new Population(container, form, connection, onExpired);
    }

    /** Adds the elements, or gives them other values. Scores repeat, and do not follow the order of names. */
    void put(List<String> names) throws IOException, BrokenGuarantee {
        StringBuilder line = new StringBuilder(container.add);
        for (String name : names) {
            int value = writes++ * 37 % 101;
            values.computeIfAbsent(name, absent -> new HashSet<>()).add(Integer.toString(value));
            line.append(' ').append(container.arguments(name, value));
        }
        if (!names.isEmpty()) {
            call(line.toString());
        }
    }

    void remove(List<String> names) throws IOException, BrokenGuarantee {
        if (!names.isEmpty()) {
            call(container.remove + " " + String.join(" ", names));
        }
    }

    /** Gives keys a millisecond to live. */
    void expire(List<String> keys) throws IOException, BrokenGuarantee {
        List<byte[][]> commands = keys.stream()
                .map(key -> CliQuoting.split("PEXPIRE " + key + " 1"))
                .toList();
        commands.forEach(connection::send);
        for (byte[][] command : commands) {
            BrokenGuarantee.unlessRefused(command, connection.read());
        }
    }

    /** The names in a run of elements, each of which is a name alone or a name and its value. */
    List<String> namesIn(List<Reply> elements, boolean withValues) throws BrokenGuarantee {
        List<String> names = new ArrayList<>();
        for (List<Reply> element : Fields.groups(elements, withValues ? 2 : 1)) {
            String name = Fields.text(element.get(0));
            Set<String> held = values.get(name);
            if (!(element.get(0) instanceof Reply.Bulk)) {
                throw new BrokenGuarantee("an element as a bulk string", element.get(0));
            } else if (expired.contains(name)) {
                onExpired.accept(name);
                names.add(name);
                continue;
            } else if (held == null) {
                throw new BrokenGuarantee("only elements that were there", element.get(0));
            }
            String value = Fields.text(element.get(element.size() - 1));
            if (withValues && (element.size() < 2 || !held.contains(asStored(value)))) {
                throw new BrokenGuarantee(name + " with " + String.join(" or ", held), name + " with " + value);
            }
            names.add(name);
        }
        return names;
    }

    /** The digits of a score are for the cases that the reference judges, where they are a quirk. */
    private String asStored(String value) {
        return container == Container.SORTED_SET ? value.replaceFirst("\\.0+$", "") : value;
    }

    Reply call(String line) throws IOException, BrokenGuarantee {
        return call(connection, line);
    }

    static Reply call(RespConnection connection, String line) throws IOException, BrokenGuarantee {
        byte[][] command = CliQuoting.split(line);
        return BrokenGuarantee.unlessRefused(command, connection.call(command));
    }
}
