package dev.understudy.core.internal;

/** The job cannot be done, for a reason the user can act on. The message is all they see, so it names the cause. */
public class CannotRunException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public CannotRunException(String message) {
        super(message);
    }

    public CannotRunException(String message, Throwable cause) {
        super(message, cause);
    }
}
