package dev.understudy.core.internal.wire;

import java.io.IOException;

/** A server is up, and turns us away: for our password, our user's rights, or a certificate on either side. */
public final class LoginException extends IOException {
    private static final long serialVersionUID = 1L;

    public LoginException(String message) {
        super(message);
    }

    LoginException(String message, Throwable cause) {
        super(message, cause);
    }
}
