package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.Digest;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Rewrites what nodes say of themselves as one standalone server would say it, or clients would switch to cluster mode. */
final class StandaloneView {
    private static final Set<String> SUMMED = Set.of(
            "blocked_clients",
            "used_memory",
            "maxmemory",
            "total_commands_processed",
            "instantaneous_ops_per_sec",
            "expired_keys",
            "evicted_keys",
            "keyspace_hits",
            "keyspace_misses");

    private static final Pattern DATABASE = Pattern.compile("db\\d+");

    private StandaloneView() {}

    static byte[] hello(byte[] frame) {
        return Ascii.bytes(Ascii.text(frame).replace("mode\r\n$7\r\ncluster\r\n", "mode\r\n$10\r\nstandalone\r\n"));
    }

    /** The first node's INFO, with the figures that add up taken from all. */
    static Reply info(List<Reply> replies) {
        List<Info> nodes = replies.stream().map(Info::of).toList();
        StringBuilder text = new StringBuilder();
        for (String line : Fields.text(replies.get(0)).lines().toList()) {
            String name = line.substring(0, Math.max(0, line.indexOf(':')));
            if (!DATABASE.matcher(name).matches()) {
                text.append(rewrite(line, name, nodes)).append("\r\n");
            }
            if (line.equals("# Keyspace")) {
                text.append(keyspace(nodes));
            }
        }
        return new Reply.Verbatim("txt", text.toString());
    }

    private static String keyspace(List<Info> nodes) {
        return nodes.stream()
                .flatMap(node -> node.keysByDatabase().keySet().stream())
                .distinct()
                .sorted()
                .map(number -> "db" + number)
                .map(name -> name + ":keys=" + sum(nodes, name, "keys=") + ",expires=" + sum(nodes, name, "expires=")
                        + ",avg_ttl=0\r\n")
                .collect(Collectors.joining());
    }

    private static String rewrite(String line, String name, List<Info> nodes) {
        return switch (name) {
            case "redis_mode", "server_mode" -> name + ":standalone";
            case "cluster_enabled" -> name + ":0";
            // It changes when any master is restarted or replaced.
            case "run_id" ->
                name + ":"
                        + Digest.sha1(Ascii.bytes(nodes.stream()
                                .map(node -> node.get(name))
                                .sorted()
                                .collect(Collectors.joining())));
            default -> SUMMED.contains(name) ? name + ":" + sum(nodes, name, "^") : line;
        };
    }

    private static long sum(List<Info> nodes, String field, String before) {
        Pattern number = Pattern.compile(before + "(\\d{1,18})");
        return nodes.stream()
                .map(node -> number.matcher(node.get(field)))
                .mapToLong(found -> found.find() ? Long.parseLong(found.group(1)) : 0)
                .sum();
    }
}
