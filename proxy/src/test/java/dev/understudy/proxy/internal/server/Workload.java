package dev.understudy.proxy.internal.server;

import dev.understudy.core.internal.wire.Endpoint;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.RespConnection;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;

/** Many clients that pipeline random commands on a few keys. */
record Workload(int clients, int rounds, boolean difficult) {
    private static final int DEPTH = 16;
    private static final String SCRIPT = "\"redis.call('incr', KEYS[1]); return redis.call('get', KEYS[1])\"";

    /** Returns the number of commands that it sent. */
    long run(int port) throws Exception {
        ExecutorService threads = Executors.newFixedThreadPool(clients);
        try {
            List<Callable<Long>> tasks = IntStream.range(0, clients)
                    .<Callable<Long>>mapToObj(seed -> () -> runClient(port, seed))
                    .toList();
            long sent = 0;
            for (var task : threads.invokeAll(tasks)) {
                sent += task.get();
            }
            return sent;
        } finally {
            threads.shutdown();
        }
    }

    private long runClient(int port, int seed) throws IOException {
        Random random = new Random(seed);
        boolean resp3 = seed % 4 == 3;
        long sent = resp3 ? 1 : 0;
        try (RespConnection client =
                Endpoint.loopback(port).connect(resp3 ? Protocol.RESP3 : Protocol.RESP2, Rig.PATIENCE)) {
            for (int round = 0; round < rounds; round++) {
                List<String> lines = new ArrayList<>();
                while (lines.size() < DEPTH) {
                    lines.addAll(difficult && random.nextInt(5) == 0 ? difficult(random) : List.of(plain(random)));
                }
                sent += Rig.pipeline(client, lines).size();
                if (difficult && random.nextInt(4) == 0) {
                    Rig.run(client, "WATCH counter:0", "GET counter:0", "MULTI", plain(random), plain(random), "EXEC");
                    sent += 6;
                }
            }
        }
        return sent;
    }

    private static String plain(Random random) {
        int key = random.nextInt(2);
        int n = random.nextInt(200);
        return switch (random.nextInt(22)) {
            case 0, 1 -> "INCR counter:" + key;
            case 2 -> "GET counter:" + key;
            case 3 -> "RPUSH list:" + key + " " + n;
            case 4 -> "LPOP list:" + key;
            case 5 -> "LRANGE list:" + key + " 0 5";
            case 6 -> "SETBIT bits:" + key + " " + n + " " + n % 2;
            case 7 -> "BITCOUNT bits:" + key;
            case 8 -> "SADD set:" + key + " a" + n + " b" + n;
            case 9 -> "SPOP set:" + key + (n % 2 == 0 ? "" : " 2");
            case 10 -> "SRANDMEMBER set:" + key + (n % 2 == 0 ? "" : " -3");
            case 11 -> "SMEMBERS set:" + key;
            case 12 -> "XADD stream:" + key + " MAXLEN 50 * n " + n;
            case 13 -> "XREVRANGE stream:" + key + " + - COUNT 2";
            case 14 -> "SET cache:" + key + " " + n + " EX 1000";
            case 15 -> "TTL cache:" + key;
            case 16 -> "PTTL cache:" + key;
            case 17 -> "HINCRBY hash:" + key + " f" + n % 20 + " 1";
            case 18 -> "HGETALL hash:" + key;
            case 19 -> "ZINCRBY zset:" + key + " 1.5 m" + n % 20;
            case 20 -> "ZRANGE zset:" + key + " 0 3 WITHSCORES";
            default -> "BITOP XOR bits:2 bits:0 bits:1";
        };
    }

    private static List<String> difficult(Random random) {
        int key = random.nextInt(2);
        return switch (random.nextInt(9)) {
            case 0, 1 -> List.of("MULTI", plain(random), plain(random), "EXEC");
            case 2 -> List.of("BLPOP list:" + key + " 0.01");
            case 3 -> List.of("RPUSH list:" + key + " x y");
            case 4 -> List.of("EVAL " + SCRIPT + " 1 counter:" + key);
            case 5 -> List.of("SCAN 0 COUNT " + (key == 0 ? 5 : 100));
            case 6 -> List.of("SET brief:" + key + " 1 PX " + (1 + random.nextInt(20)));
            case 7 -> List.of("GET brief:" + key);
            default -> List.of("INCR brief:" + key);
        };
    }
}
