package dev.understudy.engine.internal.commands.scripting;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.config.DialectSpec;
import dev.understudy.engine.internal.data.Bytes;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The function libraries of one engine. A change to them happens whole or not at all. */
final class Libraries {
    private static final String BAD_METADATA = "ERR Invalid library metadata";
    private static final String NAME_OPTION = "name=";

    /** What becomes of the libraries that are there already when others are restored. */
    enum Policy {
        APPEND,
        REPLACE,
        FLUSH
    }

    private final Interpreter interpreter;
    private final DialectSpec dialect;
    private final Map<String, Library> libraries = new LinkedHashMap<>();
    private final Map<String, Script> functions = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    Libraries(Interpreter interpreter, DialectSpec dialect) {
        this.dialect = dialect;
        this.interpreter = interpreter;
    }

    Interpreter interpreter() {
        return interpreter;
    }

    Collection<Library> all() {
        return libraries.values();
    }

    int functionCount() {
        return functions.size();
    }

    @Nullable
    Script function(String name) {
        return functions.get(name);
    }

    /** Returns the library's name. */
    String load(byte[] source, boolean replace) {
        Library library = compile(source, replace ? Set.of() : libraries.keySet());
        install(List.of(library), Policy.REPLACE);
        return library.name();
    }

    void restore(List<byte[]> sources, Policy policy) {
        Map<String, Library> restored = new LinkedHashMap<>();
        try {
            for (byte[] source : sources) {
                Library library = compile(source, restored.keySet());
                restored.put(library.name(), library);
            }
        } catch (CommandException e) {
            restored.values().forEach(this::release);
            throw e;
        }
        install(restored.values(), policy);
    }

    boolean delete(String name) {
        Library library = libraries.remove(name);
        if (library != null) {
            library.functionNames().forEach(functions::remove);
            release(library);
        }
        return library != null;
    }

    void flush() {
        libraries.clear();
        functions.clear();
        interpreter.close();
    }

    private void install(Collection<Library> added, Policy policy) {
        Set<String> replaced = new HashSet<>(policy == Policy.FLUSH ? libraries.keySet() : Set.of());
        if (policy == Policy.REPLACE) {
            added.forEach(library -> replaced.add(library.name()));
        }
        try {
            checkNames(added, replaced);
        } catch (CommandException e) {
            added.forEach(this::release);
            throw e;
        }
        replaced.forEach(this::delete);
        for (Library library : added) {
            libraries.put(library.name(), library);
            library.functions().forEach(function -> functions.putIfAbsent(function.name(), function));
        }
    }

    private void checkNames(Collection<Library> added, Set<String> replaced) {
        List<Library> kept = libraries.values().stream()
                .filter(library -> !replaced.contains(library.name()))
                .toList();
        for (Library library : added) {
            if (libraries.containsKey(library.name()) && !replaced.contains(library.name())) {
                throw new CommandException("ERR Library " + library.name() + " already exists");
            }
        }
        Set<String> taken = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        kept.forEach(library -> taken.addAll(library.functionNames()));
        for (Library library : added) {
            for (String name : library.functionNames()) {
                if (taken.contains(name)) {
                    throw new CommandException("ERR Function " + name + " already exists");
                }
            }
            taken.addAll(library.functionNames());
        }
    }

    private Library compile(byte[] source, Set<String> takenNames) {
        Shebang shebang = Shebang.of(source, BAD_METADATA, BAD_METADATA);
        if (shebang == null) {
            throw new CommandException("ERR Missing library metadata");
        }
        String name = nameIn(shebang.words());
        if (takenNames.contains(name)) {
            throw new CommandException("ERR Library '" + name + "' already exists");
        }
        List<Script> registered =
                Registration.run(interpreter.sandbox(), shebang.body().array(), dialect);
        return new Library(name, new Bytes(source), registered);
    }

    /** #!lua name=library */
    private static String nameIn(List<String> words) {
        String name = null;
        for (String option : words.subList(1, words.size())) {
            if (!option.regionMatches(true, 0, NAME_OPTION, 0, NAME_OPTION.length())) {
                throw new CommandException("ERR Invalid metadata value given: " + option);
            } else if (name != null) {
                throw new CommandException("ERR Invalid metadata value, name argument was given multiple times");
            }
            name = option.substring(NAME_OPTION.length());
        }
        if (name == null) {
            throw new CommandException("ERR Library name was not given");
        }
        Library.checkName(name);
        String engine = words.get(0).substring("#!".length());
        if (!engine.equalsIgnoreCase("lua")) {
            throw new CommandException("ERR Engine '" + engine + "' not found");
        }
        return name;
    }

    private void release(Library library) {
        library.functions().forEach(function -> interpreter.sandbox().release(function.handle()));
    }
}
