package dev.understudy.core.internal.wire;

import java.io.IOException;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;

/** Says once that a login of our own has begun to fail, however often and on however many servers, and once that it works again. */
public final class LoginWatch {
    private final String subject;
    private final String consequence;
    private final Consumer<String> notices;
    private final Set<Endpoint> refusing = new HashSet<>();
    private boolean told;

    /**
     * @param subject what we log in to, such as "the shadow"
     * @param consequence a sentence on what stops meanwhile
     */
    public LoginWatch(String subject, String consequence, Consumer<String> notices) {
        this.subject = subject;
        this.consequence = consequence;
        this.notices = notices;
    }

    /** A step that logs in. */
    public interface Attempt<T> {
        T make() throws IOException;
    }

    /** Makes the attempt, and takes note of how it ends. */
    public <T> T attempt(Endpoint server, Attempt<T> attempt) throws IOException {
        try {
            T result = attempt.make();
            succeeded(server);
            return result;
        } catch (IOException e) {
            failed(server, e);
            throw e;
        }
    }

    /** Takes note of any failure to connect. Only a {@link LoginException} is told of. */
    public synchronized void failed(Endpoint server, IOException failure) {
        if (!(failure instanceof LoginException)) {
            refusing.remove(server);
            return;
        }
        refusing.add(server);
        if (!told) {
            told = true;
            String cause = String.valueOf(failure.getMessage())
                    .replaceAll("\\p{Cc}", " ")
                    .replaceFirst("\\.$", "");
            notices.accept("Our login to " + subject + " fails: " + cause + ". " + consequence);
        }
    }

    public synchronized void succeeded(Endpoint server) {
        refusing.remove(server);
        if (told && refusing.isEmpty()) {
            told = false;
            notices.accept("Our login to " + subject + " works again.");
        }
    }

    public synchronized boolean isFailing() {
        return told;
    }

    /** Forgets the servers that are no longer tried. */
    public synchronized void retain(Collection<Endpoint> servers) {
        refusing.retainAll(servers);
    }
}
