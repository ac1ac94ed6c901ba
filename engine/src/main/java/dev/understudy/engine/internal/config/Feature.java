package dev.understudy.engine.internal.config;

import static dev.understudy.engine.Dialect.REDIS_7_2;
import static dev.understudy.engine.Dialect.REDIS_7_4;
import static dev.understudy.engine.Dialect.VALKEY_8_0;

import dev.understudy.engine.Dialect;
import java.util.EnumSet;
import java.util.Set;

/** Every way in which a dialect departs from Redis 7.0, with the dialects that do. Nothing else asks for a version. */
@SuppressWarnings("ImmutableEnumChecker") // The sets never change.
public enum Feature {
    /** INFO and scripts get the server's own name and version, and for old clients' sake Redis 7.2.4 as well. */
    OWN_NAME(VALKEY_8_0),

    // Strings, bitmaps and keys

    /** BITCOUNT and BITPOS check their arguments before they look at the key. */
    BIT_RANGE_CHECKED_FIRST(REDIS_7_4, VALKEY_8_0),
    /** BITCOUNT reads its range as BITPOS does, and so takes a start alone. */
    BITCOUNT_WITHOUT_END(VALKEY_8_0),
    /** SET with a deadline that has come deletes the key, and stores nothing. */
    SET_IN_THE_PAST_DELETES(VALKEY_8_0),
    /** A scan's cursor may have leading spaces, and may be neither empty nor a negative 64-bit integer. */
    UNSIGNED_CURSOR(REDIS_7_4, VALKEY_8_0),
    /** SCAN refuses a TYPE that it does not know. */
    SCAN_CHECKS_TYPE(VALKEY_8_0),
    /** DUMP payloads can hold listpack sets, and when each consumer was active. */
    PAYLOAD_VERSION_11(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** DUMP payloads can hold the deadlines of fields. */
    PAYLOAD_VERSION_12(REDIS_7_4),

    // Lists, hashes, sets and sorted sets

    /** A small list has the encoding {@code listpack}. */
    LISTPACK_LISTS(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** LSET takes only the lowest 32 bits of its index. */
    LSET_INDEX_WRAPS(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** LPOS refuses the one rank that cannot be negated. */
    LPOS_CHECKS_RANK(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** LREM refuses the one count that cannot be negated. */
    LREM_CHECKS_COUNT(REDIS_7_4, VALKEY_8_0),
    /** HSET and ZADD choose the encoding by the number of their arguments, even if those repeat. */
    ENCODING_BY_ARGUMENTS(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** The fields of a hash can expire: HEXPIRE, HTTL, HPERSIST and their kin. */
    FIELD_EXPIRY(REDIS_7_4),
    /** HSCAN takes NOVALUES. */
    HSCAN_NOVALUES(REDIS_7_4, VALKEY_8_0),
    /** A small set of any strings has the encoding {@code listpack}, and keeps its order. */
    LISTPACK_SETS(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** A double is printed with the digits that tell it apart, and not always with 17. */
    SHORTEST_DOUBLES(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** In a large sorted set, a negative offset of LIMIT counts from the end of the range. */
    NEGATIVE_OFFSET_FROM_END(REDIS_7_4, VALKEY_8_0),
    /** ZADD chooses the encoding by its longest member, before it adds any. */
    ENCODING_BY_LONGEST_MEMBER(VALKEY_8_0),
    /** ZRANK and ZREVRANK take WITHSCORE. */
    ZRANK_WITHSCORE(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** ZSCAN takes NOSCORES. */
    ZSCAN_NOSCORES(VALKEY_8_0),

    // Streams

    /** A consumer is made and seen by any attempt to read or claim. XINFO tells when it last got an entry. */
    CONSUMER_ACTIVITY(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** XADD words a sequence that has run out as it does any ID that is too small. */
    XADD_SEQUENCE_CHECKED(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** XSETID refuses an ID below the highest deleted one. */
    XSETID_CHECKS_DELETED(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** The error for a stream without an ID tells XREAD from XREADGROUP. */
    UNBALANCED_NAMES_COMMAND(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** XREAD takes the ID {@code +}. */
    XREAD_LAST_ENTRY(REDIS_7_4, VALKEY_8_0),

    // Blocking

    /** A woken command starts over with all its keys, and is not just served from the one that woke it. */
    RERUN_ON_WAKING(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** A timeout that ends beyond 64 bits is an error. */
    TIMEOUT_RANGE_CHECKED(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** WAITAOF exists. */
    WAITAOF(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** WAIT and WAITAOF have the flag {@code blocking}, and scripts may call WAITAOF. */
    WAITS_FLAGGED_BLOCKING(REDIS_7_4, VALKEY_8_0),

    // Connections, transactions and messages

    /** HELLO checks all its options before it acts on any. */
    HELLO_CHECKED_FIRST(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** CLIENT SETINFO exists, and CLIENT LIST shows what it set. */
    CLIENT_SETINFO(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** CLIENT NO-TOUCH exists. */
    CLIENT_NO_TOUCH(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** CLIENT KILL takes MAXAGE. */
    CLIENT_KILL_MAXAGE(REDIS_7_4, VALKEY_8_0),
    /** CLIENT LIST counts watched keys. */
    CLIENT_LIST_WATCHES(REDIS_7_4, VALKEY_8_0),
    /** CLIENT LIST has fields for a client's traffic. */
    CLIENT_LIST_TOTALS(VALKEY_8_0),
    /** The client type {@code master} is also called {@code primary}. */
    CLIENT_TYPE_PRIMARY(VALKEY_8_0),
    /** CLIENT CAPA, READONLY and READWRITE work outside a cluster. */
    REPLICA_REDIRECTS(VALKEY_8_0),
    /** COMMAND GETKEYS takes a command with no arguments. */
    GETKEYS_OF_BARE_COMMAND(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** MULTI or WATCH inside a transaction spoils it. */
    MISPLACED_CONTROL_SPOILS(VALKEY_8_0),
    /** At {@code maxmemory} a transaction still queues the commands that add no data. */
    QUEUES_READS_WHEN_FULL(REDIS_7_4, VALKEY_8_0),
    /** A message that a client's own command causes follows that command's reply. */
    OWN_MESSAGES_AFTER_REPLY(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** Unsubscribing is an error for a client with no subscription. */
    UNSUBSCRIBE_NEEDS_SUBSCRIPTION(VALKEY_8_0),

    // Scripts

    /** Scripts may call WAIT and the blocking pops, which answer at once. */
    SCRIPTS_CALL_BLOCKING_POPS(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** Scripts may give BLOCK to XREAD and XREADGROUP, which answer at once. */
    SCRIPTS_CALL_BLOCKING_READS(REDIS_7_4, VALKEY_8_0),
    /** The keys that a script reads are tracked, not those that it declares. */
    SCRIPTS_TRACK_ONLY_READS(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** The error of {@code redis.set_repl} asks for one argument, not two. */
    SET_REPL_WANTS_ONE(REDIS_7_2, REDIS_7_4, VALKEY_8_0),
    /** The error of {@code redis.log} speaks of a log level, not of a debug level. */
    LOG_LEVEL_SO_CALLED(REDIS_7_4, VALKEY_8_0),
    /** Scripts have {@code os.clock}. */
    SCRIPTS_HAVE_CLOCK(REDIS_7_4, VALKEY_8_0),
    /** Of the scripts that EVAL has compiled, only the 500 last used are kept. */
    EVAL_CACHE_BOUNDED(REDIS_7_4, VALKEY_8_0),
    /** SCRIPT SHOW exists, and NOSCRIPT, which it shares with EVALSHA, does not advise EVAL. */
    SCRIPT_SHOW(VALKEY_8_0),
    /** The {@code redis} table is also called {@code server}, and errors about scripts do not name Redis. */
    BRANDLESS_SCRIPTING(VALKEY_8_0);

    private final Set<Dialect> dialects;

    Feature(Dialect first, Dialect... others) {
        this.dialects = EnumSet.of(first, others);
    }

    public boolean isIn(Dialect dialect) {
        return dialects.contains(dialect);
    }
}
