package dev.understudy.engine.internal.acl;

/** What a command does with a key, or what a key pattern allows. */
public enum Access {
    /** The command learns only that the key exists, or its type or size. Any pattern that matches allows this. */
    METADATA,
    READ,
    WRITE,
    READ_WRITE;

    boolean allows(Access needed) {
        return this == READ_WRITE || this == needed || needed == METADATA;
    }
}
