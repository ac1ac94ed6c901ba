package dev.understudy.core.internal.target;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.reply.Info;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a target's servers say of who they are and whom they follow.
 *
 * @param servers the INFO of each that takes its writes. Where that is withheld, it has at most a role
 */
public record Replication(Target target, List<Info> servers) {
    /** Blocks, and throws if a server cannot be reached. */
    public static Replication of(Target target) throws IOException {
        List<Info> servers = new ArrayList<>();
        for (Endpoint server : Safeguards.masters(target)) {
            server.connect(Protocol.RESP2, Identification.TIMEOUT).abort();
            Map<String, String> fields =
                    new HashMap<>(Info.of(ask(server, "INFO")).fields());
            fields.computeIfAbsent("role", absent -> role(server));
            servers.add(new Info(fields));
        }
        return new Replication(target, servers);
    }

    /** The names of these servers' processes and of their data. */
    public Set<String> ids() {
        return values("run_id", "master_replid");
    }

    /** Whether each server is one of those with these {@link #ids}, or has taken over its data. */
    public boolean descendsFrom(Set<String> ids) {
        return servers.stream()
                .allMatch(info -> Stream.of("run_id", "master_replid", "master_replid2")
                        .anyMatch(field -> ids.contains(info.get(field))));
    }

    Set<String> values(String... fields) {
        return servers.stream()
                .flatMap(info -> Stream.of(fields).map(info::get))
                .filter(value -> !value.isEmpty())
                .collect(Collectors.toSet());
    }

    boolean allTell(String field) {
        return servers.stream().noneMatch(info -> info.get(field).isEmpty());
    }

    /** Whether a server says that it is a replica of one of the others, directly or through a chain. */
    boolean follows(Replication other) {
        return replicas()
                .anyMatch(info -> other.values("master_replid").contains(info.get("master_replid"))
                        || Safeguards.isAt(other.target, info.get("master_host"), info.get("master_port")));
    }

    /** Whether it is a replica, and we cannot see of what. One that has yet to sync has an ID of its own. */
    boolean mayFollow(Replication other) {
        boolean wouldShow = other.allTell("master_replid") || other.hasNoReplicas();
        return replicas()
                .anyMatch(info -> !(wouldShow && info.get("master_link_status").equals("up")));
    }

    boolean hasNoReplicas() {
        return servers.stream().allMatch(info -> info.get("connected_slaves").equals("0"));
    }

    private Stream<Info> replicas() {
        return servers.stream().filter(info -> info.get("role").matches("slave|.*replica"));
    }

    /** No ACL can withhold HELLO. */
    private static String role(Endpoint server) {
        String role = Fields.text(Fields.get(ask(server, "HELLO", "2"), "role"));
        return role.isEmpty() ? Fields.text(Fields.get(ask(server, "ROLE"), 0)) : role;
    }

    private static Reply ask(Endpoint server, String... command) {
        return Identification.ask(server, command).orElse(Reply.Nil.BULK);
    }
}
