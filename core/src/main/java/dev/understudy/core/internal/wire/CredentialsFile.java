package dev.understudy.core.internal.wire;

import dev.understudy.core.internal.CannotRunException;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A password on one line, or a user and a password on two. The file is read again at each login, so it can be rotated. */
public final class CredentialsFile implements Login {
    private static final int MAX_BYTES = 64 * 1024;

    private final Path file;
    private final @Nullable String user;
    private volatile Endpoint.Credentials last;
    private volatile String problem = "";

    /**
     * @param user who logs in if the file names nobody, or null for the default user
     * @throws CannotRunException if the file cannot be used now
     */
    public CredentialsFile(Path file, @Nullable String user) {
        this.file = file;
        this.user = user;
        try {
            last = read(file, user);
        } catch (IOException e) {
            throw new CannotRunException(describe(file, e), e);
        }
    }

    /** A file that is being replaced may be missing or empty for a moment, so what it last held stands in. */
    @Override
    public Endpoint.Credentials current() {
        try {
            last = read(file, user);
            problem = "";
        } catch (IOException e) {
            problem = describe(file, e);
        }
        return last;
    }

    /** Why the last reading failed, or the empty string. */
    String problem() {
        return problem;
    }

    private static Endpoint.Credentials read(Path file, @Nullable String user) throws IOException {
        // Reading a pipe a second time would block for ever.
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new IOException("it is not a regular file, which can be read again");
        } else if (Files.size(file) > MAX_BYTES) {
            throw new IOException("it is over " + MAX_BYTES + " bytes");
        }
        List<String> lines = Files.readString(file)
                .replaceFirst("^\\uFEFF", "")
                .lines()
                .filter(line -> !line.isEmpty())
                .toList();
        return switch (lines.size()) {
            case 1 -> new Endpoint.Credentials(user, lines.get(0));
            case 2 -> new Endpoint.Credentials(lines.get(0), lines.get(1));
            default -> throw new IOException("it must hold a password on one line, or a user and a password on two");
        };
    }

    private static String describe(Path file, IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return file + ": no such file";
        } else if (failure instanceof AccessDeniedException) {
            return file + ": permission denied";
        }
        return file + ": " + (failure instanceof CharacterCodingException ? "it is not UTF-8" : failure.getMessage());
    }
}
