package dev.understudy.core.internal.target;

import dev.understudy.core.internal.CannotRunException;

/** This machine cannot run a real Redis. A job that can do without one may say so and go on. */
public final class RedisUnavailableException extends CannotRunException {
    private static final long serialVersionUID = 1L;

    public RedisUnavailableException(String message) {
        super(message);
    }
}
