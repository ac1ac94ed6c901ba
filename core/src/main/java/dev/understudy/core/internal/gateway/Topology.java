package dev.understudy.core.internal.gateway;

import dev.understudy.core.internal.reply.Fields;
import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.Reply;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A cluster as one of its nodes sees it. Clients' logins go only to the masters that it lists. */
final class Topology {
    /** A line of CLUSTER NODES: ID, address, flags, master, two times, epoch, link state, slots. */
    private static final Pattern LINE = Pattern.compile("(?<id>\\S+) (?<ip>[\\w.:-]*):(?<port>\\d{1,5})(@\\d+)?"
            + "(,(?<name>[\\w.-]*)\\S*)? (?<flags>\\S+) \\S+ \\S+ \\S+ (?<epoch>\\d{1,18}) \\S+(?<slots>.*)");

    /** It leaves out a slot in transit, which stands in brackets. */
    private static final Pattern RANGE = Pattern.compile(" (\\d{1,5})(?:-(\\d{1,5}))?");

    private final @Nullable Endpoint[] owners = new Endpoint[HashSlot.COUNT];
    private final SortedMap<String, Endpoint> mastersById = new TreeMap<>();
    private final Map<String, Endpoint> mastersByAddress = new HashMap<>();
    private final Set<String> ownerIds = new HashSet<>();
    private final Set<String> ids = new HashSet<>();
    private final List<Endpoint> liveNodes = new ArrayList<>();
    private long epoch;

    private Topology() {}

    static Topology read(Endpoint node) throws IOException {
        try (RespConnection connection = node.connect(Protocol.RESP2, Gateway.TIMEOUT)) {
            Reply reply = connection.call("CLUSTER", "NODES");
            if (reply instanceof Reply.Err error) {
                throw node.refusal("CLUSTER NODES (ACL rule +cluster|nodes)", error);
            }
            return parse(Fields.text(reply), node);
        }
    }

    /** @param source the node that said so. The others are reached with its login and trust */
    static Topology parse(String nodes, Endpoint source) throws IOException {
        Topology topology = new Topology();
        for (String text : nodes.lines().toList()) {
            Matcher line = LINE.matcher(text);
            if (line.matches()) {
                topology.add(line, source);
            }
        }
        if (topology.ownerIds.isEmpty()) {
            throw new IOException("no node serves a slot");
        }
        return topology;
    }

    /** In an order that lasts. One without slots is among them, since it may be taking in keys. */
    List<Endpoint> masters() {
        return List.copyOf(mastersById.values());
    }

    /** The nodes that are not known to have failed. */
    /** In an order that does not depend on which node listed them, so that taking them in turn leaves none out. */
    List<Endpoint> liveNodes() {
        return liveNodes.stream()
                .sorted(Comparator.comparing(Endpoint::address))
                .toList();
    }

    @Nullable
    Endpoint owner(int slot) {
        return owners[slot];
    }

    void assign(int slot, Endpoint master) {
        owners[slot] = master;
    }

    /**
     * The masters that a redirection may mean. A node that is set to announce no address, or a host name where there is none,
     * gives only the port: as {@code :7000} or {@code ?:7000}.
     */
    List<Endpoint> mastersAt(String address) {
        if (address.matches("\\??:\\d+")) {
            return masters().stream()
                    .filter(master -> address.endsWith(":" + master.port()))
                    .toList();
        }
        return Stream.ofNullable(mastersByAddress.get(address)).toList();
    }

    /** Whether it has missed a change that the other has seen. A cluster that was built anew counts from 0 again. */
    boolean isBehind(Topology other) {
        return epoch < other.epoch && !Collections.disjoint(ids, other.ids);
    }

    /** Whether a node that served slots then is no longer a master. */
    boolean hasLostAMasterOf(Topology earlier) {
        return !mastersById.keySet().containsAll(earlier.ownerIds);
    }

    private void add(Matcher line, Endpoint source) throws IOException {
        List<String> flags = List.of(line.group("flags").split(",", -1));
        if (flags.contains("noaddr") || flags.contains("handshake")) {
            return;
        }
        String id = line.group("id");
        String ip = line.group("ip").isEmpty() ? source.host() : line.group("ip");
        String name = Objects.requireNonNullElse(line.group("name"), "");
        int port = Integer.parseInt(line.group("port"));
        // A certificate is more likely to bear the name, and the address more likely to be reachable.
        Endpoint node = source.at(source.tls() == null || name.isEmpty() ? ip : name, port);
        ids.add(id);
        epoch = Math.max(epoch, Long.parseLong(line.group("epoch")));
        boolean failed = flags.contains("fail");
        if (!failed) {
            liveNodes.add(node);
        }
        if (flags.contains("master") && (addSlots(id, node, line.group("slots")) || !failed)) {
            mastersById.put(id, node);
            mastersByAddress.put(ip + ":" + port, node);
            mastersByAddress.put(name + ":" + port, node);
        }
    }

    private boolean addSlots(String id, Endpoint master, String slots) throws IOException {
        for (Matcher range = RANGE.matcher(slots); range.find(); ) {
            int first = Integer.parseInt(range.group(1));
            int last = range.group(2) == null ? first : Integer.parseInt(range.group(2));
            if (first > last || last >= HashSlot.COUNT) {
                throw new IOException("it lists slots that no cluster has");
            }
            Arrays.fill(owners, first, last + 1, master);
            ownerIds.add(id);
        }
        return ownerIds.contains(id);
    }
}
