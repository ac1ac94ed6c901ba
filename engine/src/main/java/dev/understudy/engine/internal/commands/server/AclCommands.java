package dev.understudy.engine.internal.commands.server;

import static dev.understudy.engine.internal.core.Flag.ADMIN;
import static dev.understudy.engine.internal.core.Flag.LOADING;
import static dev.understudy.engine.internal.core.Flag.NOSCRIPT;
import static dev.understudy.engine.internal.core.Flag.STALE;

import dev.understudy.engine.internal.CommandException;
import dev.understudy.engine.internal.acl.Denial;
import dev.understudy.engine.internal.acl.KnownCommands;
import dev.understudy.engine.internal.acl.Selector;
import dev.understudy.engine.internal.acl.User;
import dev.understudy.engine.internal.commands.Help;
import dev.understudy.engine.internal.commands.MapBuilder;
import dev.understudy.engine.internal.config.Feature;
import dev.understudy.engine.internal.core.AccessControl;
import dev.understudy.engine.internal.core.Call;
import dev.understudy.engine.internal.core.Command;
import dev.understudy.engine.internal.core.DenialLog;
import dev.understudy.engine.internal.core.DenialText;
import dev.understudy.engine.internal.core.Flag;
import dev.understudy.engine.internal.core.Keys;
import dev.understudy.engine.internal.data.Doubles;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** ACL: making, showing and trying out users. */
public final class AclCommands {
    private static final Flag[] FOR_ANYONE = {NOSCRIPT, LOADING, STALE};
    private static final Flag[] FOR_ADMINS = {ADMIN, NOSCRIPT, LOADING, STALE};

    public static final List<Command> ROWS = List.of(
            new Command("acl|setuser", -3, Keys.NONE, AclCommands::setuser, FOR_ADMINS),
            new Command("acl|deluser", -3, Keys.NONE, AclCommands::deluser, FOR_ADMINS),
            new Command("acl|getuser", 3, Keys.NONE, AclCommands::getuser, FOR_ADMINS),
            new Command("acl|list", 2, Keys.NONE, AclCommands::list, FOR_ADMINS),
            new Command("acl|users", 2, Keys.NONE, AclCommands::users, FOR_ADMINS),
            new Command("acl|dryrun", -4, Keys.NONE, AclCommands::dryrun, FOR_ADMINS),
            new Command("acl|log", -2, Keys.NONE, AclCommands::log, FOR_ADMINS),
            new Command("acl|whoami", 2, Keys.NONE, AclCommands::whoami, FOR_ANYONE),
            new Command("acl|cat", -2, Keys.NONE, AclCommands::cat, FOR_ANYONE),
            new Command("acl|genpass", -2, Keys.NONE, AclCommands::genpass, FOR_ANYONE),
            Help.row("acl"));

    private static final Pattern DATABASE_RULE = Pattern.compile("(?i)(^\\(?|^\\(.*\\s)(db=|alldbs|resetdbs)");

    private static final int DEFAULT_LOG_COUNT = 10;
    private static final int DEFAULT_PASSWORD_BITS = 256;
    private static final int MAX_PASSWORD_BITS = 4096;

    private AclCommands() {}

    /** ACL SETUSER username [rule ...], which applies all or none */
    private static Reply setuser(Call call) {
        String name = Ascii.text(call.arg(2));
        if (Selector.hasSpaceOrNul(name)) {
            throw new CommandException("ERR Usernames can't contain spaces or null characters");
        }
        List<String> rules = textsFrom(call, 3);
        if (call.has(Feature.USERS_HAVE_DATABASES) && rules.stream().anyMatch(DATABASE_RULE.asPredicate())) {
            throw new CommandException("ERR unsupported rule: the Understudy engine has no rules for databases");
        }
        call.server().accessControl().setUser(name, rules);
        return Reply.OK;
    }

    /** ACL DELUSER username [username ...] */
    private static Reply deluser(Call call) {
        List<String> names = textsFrom(call, 2);
        if (names.contains(AccessControl.DEFAULT_USER)) {
            throw new CommandException("ERR The 'default' user cannot be removed");
        }
        int deleted = 0;
        for (String name : names) {
            deleted += call.server().accessControl().deleteUser(name) ? 1 : 0;
        }
        return Reply.integer(deleted);
    }

    /** ACL GETUSER username */
    private static Reply getuser(Call call) {
        User user = call.server().accessControl().user(Ascii.text(call.arg(2)));
        if (user == null) {
            return Reply.Nil.BULK;
        }
        MapBuilder fields = new MapBuilder()
                .put(
                        "flags",
                        new Reply.Set(user.flags(call.config().dialect()).stream()
                                .<Reply>map(Reply::bulk)
                                .toList()))
                .put("passwords", bulks(user.passwordHashes().stream()));
        List<Reply> others = user.selectors().stream()
                .skip(1)
                .map(selector -> describe(call, selector, new MapBuilder()).toMap())
                .toList();
        return describe(call, user.selectors().get(0), fields)
                .put("selectors", new Reply.Array(others))
                .toMap();
    }

    /** ACL LIST */
    private static Reply list(Call call) {
        return bulks(call.server().accessControl().users().stream()
                .map(user -> user.describe(call.config().dialect())));
    }

    /** ACL USERS */
    private static Reply users(Call call) {
        return bulks(call.server().accessControl().users().stream().map(User::name));
    }

    /** ACL DRYRUN username command [arg ...] */
    private static Reply dryrun(Call call) {
        User user = call.server().accessControl().user(Ascii.text(call.arg(2)));
        if (user == null) {
            throw new CommandException("ERR User '" + call.text(2) + "' not found");
        }
        byte[][] arguments = call.argsFrom(3).toArray(new byte[0][]);
        Command command = call.server().commands().find(arguments);
        if (command == null) {
            String leftOut = call.server().commands().reasonLeftOut(arguments);
            throw new CommandException(leftOut == null ? "ERR Command '" + call.text(3) + "' not found" : leftOut);
        } else if (!command.accepts(arguments.length)) {
            throw CommandException.arity(command.name());
        }
        Denial denial = AccessControl.check(user, command, arguments);
        return denial == null ? Reply.OK : Reply.bulk(Ascii.bytes(DenialText.inDryRun(call.config(), user, denial)));
    }

    /** ACL LOG [count | RESET] */
    private static Reply log(Call call) {
        call.limitSubcommand(3);
        DenialLog log = call.server().accessControl().log();
        if (call.count() == 3 && call.is(2, "RESET")) {
            log.clear();
            return Reply.OK;
        }
        long count = call.count() == 3 ? Math.max(0, call.integer(2)) : DEFAULT_LOG_COUNT;
        return new Reply.Array(log.items().stream()
                .limit(count)
                .map(item -> describe(call, item))
                .toList());
    }

    /** ACL WHOAMI */
    private static Reply whoami(Call call) {
        return Reply.bulk(Ascii.bytes(call.client().user().name()));
    }

    /** ACL CAT [category] */
    private static Reply cat(Call call) {
        call.limitSubcommand(3);
        if (call.count() == 2) {
            return bulks(KnownCommands.CATEGORIES.stream());
        }
        String category = Ascii.lower(call.arg(2));
        if (!KnownCommands.CATEGORIES.contains(category)) {
            throw new CommandException("ERR Unknown category '" + call.text(2) + "'");
        }
        return bulks(call.server().commands().known().inCategory(category).stream());
    }

    /** ACL GENPASS [bits] */
    private static Reply genpass(Call call) {
        call.limitSubcommand(3);
        long bits = call.count() == 2
                ? DEFAULT_PASSWORD_BITS
                : call.integerInRange(
                        2,
                        1,
                        MAX_PASSWORD_BITS,
                        "ERR ACL GENPASS argument must be the number of bits for the output password, a positive number up to "
                                + MAX_PASSWORD_BITS);
        int digits = (int) (bits + 3) / 4;
        byte[] random = new byte[(digits + 1) / 2];
        new SecureRandom().nextBytes(random);
        return Reply.bulk(HexFormat.of().formatHex(random).substring(0, digits));
    }

    private static MapBuilder describe(Call call, Selector selector, MapBuilder fields) {
        fields.put("commands", selector.commands(call.config().dialect()))
                .put("keys", selector.keys())
                .put("channels", selector.channels());
        return call.has(Feature.USERS_HAVE_DATABASES) ? fields.put("databases", "alldbs") : fields;
    }

    private static Reply describe(Call call, DenialLog.Item item) {
        double age = (call.now() - item.updatedAt()) / 1000.0;
        MapBuilder fields = new MapBuilder()
                .put("count", item.count())
                .put("reason", item.cause().reason().word())
                .put("context", item.cause().context())
                .put("object", item.cause().object())
                .put("username", item.cause().username())
                .put(
                        "age-seconds",
                        new Reply.Real(
                                call.has(Feature.SHORTEST_DOUBLES) ? Doubles.formatShort(age) : Doubles.format(age)))
                .put("client-info", item.clientInfo());
        if (call.has(Feature.DENIAL_DETAILS)) {
            fields.put("entry-id", item.id())
                    .put("timestamp-created", item.createdAt())
                    .put("timestamp-last-updated", item.updatedAt());
        }
        return fields.toMap();
    }

    private static List<String> textsFrom(Call call, int index) {
        return call.argsFrom(index).stream().map(Ascii::text).toList();
    }

    private static Reply bulks(Stream<String> texts) {
        return Reply.bulks(texts.map(Ascii::bytes).toList());
    }
}
