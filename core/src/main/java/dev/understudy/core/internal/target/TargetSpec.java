package dev.understudy.core.internal.target;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.wire.Endpoint;
import java.util.function.Consumer;

/** A server as the user names it, not yet started or reached. {@code toString} never shows a password. */
public sealed interface TargetSpec
        permits AutoSpec, BundledSpec, ContainerSpec, EngineSpec, SentinelSpec, StartedSpec, UriSpec {
    /**
     * Reads one of the forms in docs/targets.md.
     *
     * @throws CannotRunException with a message that repeats nothing which could be a password
     */
    static TargetSpec parse(String typed) {
        String text = typed.strip();
        if (text.matches("(?is)(redis|valkey)s?://.*")) {
            return UriSpec.parse(text, UriSpec.DEFAULT_PORT);
        }
        if (text.matches("(?is)(redis|valkey)s?\\+sentinel://.*")) {
            return SentinelSpec.parse(text);
        }
        if (text.matches("(?is)(((redis|valkey)\\+)?unix:)?/.*")) {
            return UriSpec.parseUnix(text);
        }
        if (text.startsWith("container:")) {
            return new ContainerSpec(text.substring("container:".length()));
        }
        if (text.startsWith("engine:")) {
            return EngineSpec.speaking(text.substring("engine:".length()));
        }
        return switch (text) {
            case "engine" -> new EngineSpec(null);
            case "auto" -> new AutoSpec();
            case "bundled" -> new BundledSpec();
            case "container" -> ContainerSpec.DEFAULT;
            default -> {
                // Any other bare word is more likely a mistyped "bundled" than a host.
                if (!text.matches("(?s)([^/]*@)?(localhost|[\\d.]{7,15}|([\\w.-]+|\\[.+]):\\d{2,})([/?].*)?")) {
                    throw unknown(text);
                }
                yield UriSpec.parse("redis://" + text, UriSpec.DEFAULT_PORT);
            }
        };
    }

    /** Whether the text names a server that is reached over TLS. */
    static boolean usesTls(String text) {
        return text.strip().matches("(?is)(redis|valkey)s(\\+sentinel)?://.*");
    }

    private static CannotRunException unknown(String text) {
        String advice;
        if (text.matches(":?\\d{2,5}")) {
            advice = "for a port of this machine, write localhost:PORT";
        } else if (text.matches("([\\w.-]+/)*(redis|valkey):(\\d|\\d+[.-][\\w.-]+|latest|alpine)")) {
            advice = "for an image, write container:" + text;
        } else {
            advice = "use engine[:DIALECT], auto, bundled, container[:IMAGE], host:port, unix:///path,"
                    + " redis[s]://[user:password@]host[:port][/db]"
                    + " or redis[s]+sentinel://[user:password@]host[:port],.../master";
        }
        return new CannotRunException(
                "unknown target" + (text.matches("[A-Za-z]{1,12}") ? " '" + text + "'" : "") + ": " + advice);
    }

    /**
     * Starts the server, or reaches the running one, and finds out what it is.
     *
     * @throws RedisUnavailableException if this is {@code auto} and neither a container nor the bundled Redis can run
     * @throws CannotRunException if it fails for any other reason
     */
    Target start();

    /** The same, but never in this JVM. Only the engine has a use for the settings. */
    default Target startApart(EngineProcess.Settings settings) {
        return start();
    }

    /** Whether it names a server that someone else runs. */
    default boolean isUri() {
        return this instanceof UriSpec || this instanceof SentinelSpec;
    }

    /** To stand beside this real server. Only an engine with no dialect named has a use for it: it takes the nearest. */
    default TargetSpec following(ServerInfo real, Consumer<String> notes) {
        return this;
    }

    /** A server that this shell command starts, on a free port. The command holds {@code {port}} for it. */
    static TargetSpec startedBy(String command) {
        return new StartedSpec(command, null);
    }

    /** The same for the server at this URI, which gives its port, login and TLS. */
    static TargetSpec startedBy(String command, TargetSpec address) {
        if (!(address instanceof UriSpec uri)) {
            throw new CannotRunException(
                    "with --start, --target can only be the URI at which the command's server listens");
        }
        return new StartedSpec(command, uri);
    }

    /** Logs in with these in place of a URI's own. A server that we start has no use for them. */
    default TargetSpec withLogin(Endpoint.Credentials login) {
        return this;
    }

    /** Uses these files where its URI names none. Only {@code rediss://} has a use for them. */
    default TargetSpec withTls(TlsFiles defaults) {
        return this;
    }
}
