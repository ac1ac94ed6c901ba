package dev.understudy.resp.internal;

/** The peer sent bytes that are not RESP. The stream cannot be read any further. */
public final class ProtocolException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public ProtocolException(String cause) {
        super("Protocol error: " + cause);
    }
}
