package dev.understudy.proxy.internal.capture;

import static java.util.Objects.requireNonNull;

import dev.understudy.core.internal.BoundedMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** Sorts a capture's segments into connections, and finds out which end of each is the client. */
final class TcpConnections {
    /** Closed ones are among them, so that a late retransmission is not taken for a new connection. */
    private static final int MAX_CONNECTIONS = 1 << 16;

    private static final int MAX_SERVERS = 1024;

    /** Systems pick their clients' ports from here up. */
    private static final int FIRST_CLIENT_PORT = 32_768;

    private record Ends(TcpSegment.Address client, TcpSegment.Address server) {}

    private final Traffic traffic;
    private final Shortfall shortfall;
    private final Map<Ends, TcpStream> streams = new LinkedHashMap<>(16, 0.75f, true);
    private final BoundedMap<TcpSegment.Address, Boolean> listening = new BoundedMap<>(MAX_SERVERS, server -> 1);
    private final Set<TcpSegment.Address> commanded = new HashSet<>();

    TcpConnections(Traffic traffic, Shortfall shortfall) {
        this.traffic = traffic;
        this.shortfall = shortfall;
    }

    void read(TcpSegment segment) {
        Ends forward = new Ends(segment.from(), segment.to());
        if (segment.has(TcpSegment.SYN)) {
            boolean answers = segment.has(TcpSegment.ACK);
            open(
                    answers ? new Ends(segment.to(), segment.from()) : forward,
                    answers ? segment.acknowledged() : segment.sequence() + 1);
            return;
        }
        TcpStream stream = streams.get(forward);
        if (stream != null) {
            stream.fromClient(segment);
            return;
        }
        stream = streams.get(new Ends(segment.to(), segment.from()));
        if (stream != null) {
            stream.fromServer(segment);
        } else if (segment.length() > 1 && seemsFromClient(segment)) { // A keep-alive may carry one byte.
            add(forward, segment.sequence(), false).fromClient(segment);
        }
    }

    void finish() {
        streams.forEach(this::close);
        shortfall.add(Shortfall.Kind.SERVERS, commanded.size() > 1 ? commanded.size() : 0);
    }

    private void open(Ends ends, int firstByte) {
        listening.put(ends.server(), true);
        TcpStream known = streams.get(ends);
        if (known == null || !known.beganAt(firstByte)) {
            if (known != null) {
                close(ends, known);
            }
            add(ends, firstByte, true);
        }
    }

    private TcpStream add(Ends ends, int firstByte, boolean fromStart) {
        if (streams.size() == MAX_CONNECTIONS) {
            Ends idlest = streams.keySet().iterator().next();
            close(idlest, requireNonNull(streams.remove(idlest)));
        }
        TcpStream stream = new TcpStream(firstByte, new RequestStream(traffic, shortfall, fromStart), shortfall);
        streams.put(ends, stream);
        return stream;
    }

    private void close(Ends ends, TcpStream stream) {
        stream.close();
        if (stream.carriedCommands() && commanded.size() < MAX_SERVERS) {
            commanded.add(ends.server());
        }
    }

    /** For a connection whose handshake came before the capture. */
    private boolean seemsFromClient(TcpSegment segment) {
        if (listening.get(segment.from()) != null || listening.get(segment.to()) != null) {
            return listening.get(segment.to()) != null;
        }
        boolean fromClientPort = segment.from().port() >= FIRST_CLIENT_PORT;
        if (fromClientPort != segment.to().port() >= FIRST_CLIENT_PORT) {
            return fromClientPort;
        }
        boolean fromClient = RequestStream.seemsFromClient(segment.payload());
        if (fromClient) {
            listening.put(segment.to(), true);
        }
        return fromClient;
    }
}
