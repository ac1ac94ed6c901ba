package dev.understudy.engine.internal.core;

/** What a command does and where it may run, in the order that COMMAND lists flags. */
public enum Flag {
    WRITE,
    READONLY,
    /** May use more memory, so it is refused at {@code maxmemory}. */
    DENYOOM,
    ADMIN,
    PUBSUB,
    NOSCRIPT,
    BLOCKING,
    LOADING,
    STALE,
    SKIP_MONITOR,
    SKIP_SLOWLOG,
    FAST,
    NO_AUTH,
    NO_MANDATORY_KEYS,
    NO_MULTI,
    /** Runs even while a script is past its time limit. */
    ALLOW_BUSY,
    /** Is held by CLIENT PAUSE WRITE although it is no write. COMMAND does not list it. */
    MAY_REPLICATE,
    /** Is as quick as a {@link #FAST} command, although Redis does not call it one. COMMAND does not list it. */
    CONSTANT_TIME,
    /** Is in the ACL category of that name although it is not {@link #ADMIN}. COMMAND does not list it as a flag. */
    DANGEROUS
}
