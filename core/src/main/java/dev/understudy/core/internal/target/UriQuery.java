package dev.understudy.core.internal.target;

import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The options after the {@code ?} of a Redis URI, under the names that client libraries give them too. */
record UriQuery(Map<Option, String> values) {
    enum Option {
        DB("database"),
        PROTOCOL,
        USERNAME("user"),
        PASSWORD("pass"),
        CREDENTIALS_FILE,
        SENTINEL_CREDENTIALS_FILE,
        CA_CERT("ssl_ca_certs"),
        CLIENT_CERT("ssl_certfile"),
        CLIENT_KEY("ssl_keyfile"),
        SERVER_NAME("sni");

        @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
        private final List<String> aliases;

        Option(String... aliases) {
            this.aliases = List.of(aliases);
        }

        private static Optional<Option> named(String name) {
            return Stream.of(values())
                    .filter(option -> option.toString().equals(name + "=") || option.aliases.contains(name))
                    .findFirst();
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-') + "=";
        }
    }

    static UriQuery parse(String query) {
        Map<Option, String> values = new EnumMap<>(Option.class);
        for (String text : query.split("&", -1)) {
            if (text.isEmpty()) {
                continue;
            }
            String[] halves = text.split("=", 2);
            String name = halves[0].toLowerCase(Locale.ROOT);
            Option option = Option.named(name).orElse(null);
            if (halves.length < 2 || option == null) {
                // Beside a password, this may be the rest of it.
                boolean safe =
                        halves.length == 2 && name.matches("[a-z_-]{1,32}") && !values.containsKey(Option.PASSWORD);
                throw UriSpec.invalid("after ? it takes "
                        + Stream.of(Option.values()).map(Option::toString).collect(Collectors.joining(", "))
                        + (safe ? ", so leave out " + halves[0] + "=" : ""));
            }
            if (values.put(option, halves[1]) != null) {
                throw UriSpec.invalid(option + " is given twice");
            }
        }
        // It is the choice of the client that the URI was written for. Each of our commands makes its own.
        if (!values.getOrDefault(Option.PROTOCOL, "2").matches("(?i)(resp)?[23]")) {
            throw UriSpec.invalid("protocol= takes 2 or 3");
        }
        return new UriQuery(values);
    }

    /** Still percent-encoded. */
    @Nullable
    String get(Option option) {
        return values.get(option);
    }

    @Nullable
    Path file(Option option) {
        String name = get(option);
        if (name == null) {
            return null;
        } else if (name.isEmpty() || name.contains("%00")) {
            throw UriSpec.invalid(option + " takes the name of a file");
        }
        return Path.of(UriSpec.percentDecode(name));
    }

    TlsFiles tlsFiles() {
        if (get(Option.CLIENT_KEY) != null && get(Option.CLIENT_CERT) == null) {
            throw UriSpec.invalid("client-key= needs client-cert=");
        }
        return new TlsFiles(file(Option.CA_CERT), file(Option.CLIENT_CERT), file(Option.CLIENT_KEY));
    }

    /** Leaves out the password. */
    @Override
    public String toString() {
        return values.keySet().toString();
    }
}
