package dev.understudy.core.internal.command;

/** Something that a command does, or that a tool must know of it. In the table, each is a word of the command's row. */
public enum Trait {
    // What it does to data

    /** It may write, though servers do not flag it as a write. */
    MAY_WRITE,
    /** It may change any key or library, whatever it names. */
    WRITES_ANYWHERE,
    /** It empties one database or all. */
    FLUSHES,
    SWAPS_DATABASES,
    /** It leaves its keys the same whatever they held, unless it has an option other than an expiry. */
    OVERWRITES,
    /** Its second argument is the database that it writes to. */
    DATABASE_ARGUMENT,
    /** Its option DB names the database that it writes to. */
    DATABASE_OPTION,
    /** It may give one key the expiry of another. */
    MOVES_EXPIRY,
    /** The expiry that it sets is that of a hash's fields. */
    EXPIRES_FIELDS,
    /** It subtracts its amount. */
    DECREMENTS,
    /** It takes GT and LT, whose result depends on a tick of the clock. */
    COMPARES_EXPIRY,
    /** It can store what a geo search finds. */
    STORES_PLACES,
    /** It waits for its first key only, and pushes what it pops onto the second. */
    POPS_AND_PUSHES,
    /** Servers call it read-only, yet it updates a cache in its key. */
    UPDATES_CACHE,

    // Scripts

    RUNS_SOURCE,
    RUNS_DIGEST,
    RUNS_FUNCTION,
    /** Its last argument is Lua, which the server keeps. */
    LOADS_CODE,
    /** It can leave scripts in the server's cache. */
    CACHES_SCRIPTS,
    MANAGES_LIBRARIES,

    // What its reply tells of
    /** The value of its key or field, after any increment. */
    TELLS_VALUE,
    /** The length of its key, after anything that it adds. */
    TELLS_LENGTH,

    /** A time of day, and not a time to live. */
    ABSOLUTE_TIME,
    /** All the keys of a database. */
    LISTS_KEYS,
    /** Elements in the order of a hash table, however few they are. */
    HASH_TABLE_ORDER,
    /** In RESP3 it can be a map, whose fields a script passes on in the order of a Lua table. */
    GIVES_MAP,
    /** Nothing that depends on which members a set holds. */
    IGNORES_MEMBERS,
    /** Something that varies, under a subcommand that a script may compute. */
    VARIES_IN_SCRIPT,
    READS_SCRIPT_CACHE,
    COUNTS_SUBSCRIBERS,
    COUNTS_CLIENTS,
    /** How Redis stores a value, or something else that no application may rely on. */
    INTERNALS,
    /** Other clients or users. */
    ABOUT_OTHERS,

    // Where it may be sent

    /** It changes nothing, though its container has a hazard or the server calls it administrative. */
    REPORTS,
    /** It reports, unless RESET follows its name. */
    RESET_OPTION,
    /** It is about how the server is set up, so a shadow is not sent it. */
    SERVER_STATE,
    /** It is about connections, of which a shadow has none, so a shadow is not sent it. */
    CONNECTION_STATE,
    /** A mismatch log holds too little of what it is about to play it again. */
    NOT_DATA,
    /** After it, a server may send what no command asked for. */
    UNPROMPTED,
    /** It is fuzzed, though most of its family only describes the server. */
    FUZZED,
    /** It undoes what a fuzzed sequence has built up. */
    FUZZED_SELDOM
}
