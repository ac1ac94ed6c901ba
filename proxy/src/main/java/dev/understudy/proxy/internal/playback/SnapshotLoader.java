package dev.understudy.proxy.internal.playback;

import dev.understudy.core.internal.CannotRunException;
import dev.understudy.core.internal.wire.FrameReader;
import dev.understudy.engine.internal.rdb.RdbFile;
import dev.understudy.proxy.internal.capture.RecordedCommand;
import dev.understudy.proxy.internal.journal.JournalEntry;
import dev.understudy.resp.Protocol;
import dev.understudy.resp.internal.Ascii;
import dev.understudy.resp.internal.CliQuoting;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.PushbackInputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives both servers the data of an RDB file. The reference restores each value itself, and the key is journaled as one
 * that the target has missed, so the copier brings it there with ordinary commands and learns its deadline.
 */
final class SnapshotLoader implements RdbFile.Contents {
    private static final byte[] RESTORE = Ascii.bytes("RESTORE");

    /** What a key weighs besides its bytes. It keeps a round within the keys that the copier lets wait. */
    private static final int KEY_BYTES = 1024;

    private final Path file;
    private final ReferenceFeed feed;
    private final Rounds rounds;
    private final TrafficPlayer player;
    private final int databases;
    private volatile @Nullable String refusal;
    private long keys;

    SnapshotLoader(Path file, ReferenceFeed feed, Rounds rounds, TrafficPlayer player, int databases) {
        this.file = file;
        this.feed = feed;
        this.rounds = rounds;
        this.player = player;
        this.databases = databases;
    }

    /**
     * Returns the number of keys, once the target has been given them.
     *
     * @throws CannotRunException if the file is damaged, or the reference refuses some of it
     */
    long load() {
        try (PushbackInputStream in = new PushbackInputStream(new FileInputStream(file.toFile()))) {
            int first = in.read();
            in.unread(first);
            RdbFile.read(first == (GZIPInputStream.GZIP_MAGIC & 0xFF) ? new GZIPInputStream(in) : in, this);
            rounds.finish();
            failIfRefused();
            return keys;
        } catch (IOException e) {
            throw new CannotRunException("cannot load the snapshot " + file + ": " + CannotRunException.causeOf(e), e);
        }
    }

    @Override
    public void key(int database, byte[] name, long ttlMillis, byte[] payload) throws IOException {
        failIfRefused();
        if (database >= databases) {
            throw new IOException("it has keys in database " + database + ", which the reference lacks");
        }
        keys++;
        byte[][] restore = {RESTORE, name, Ascii.bytes(ttlMillis), payload};
        Turn turn = Turn.aside(feed.shared(), database, List.<byte[][]>of(restore), replies -> {
            if (FrameReader.isError(replies.get(0))) {
                refusal = "the reference refused the key " + CliQuoting.quote(name) + " ("
                        + Ascii.text(replies.get(0)).substring(1).strip()
                        + "). Give a --reference that is as new as the server which wrote it, and has its modules";
            }
            feed.journal(new JournalEntry.Gap(database, List.of(name)));
        });
        rounds.add(turn, 0, (long) KEY_BYTES + name.length + payload.length);
    }

    @Override
    public void library(byte[] code) {
        byte[][] load = {Ascii.bytes("FUNCTION"), Ascii.bytes("LOAD"), code};
        player.command(new RecordedCommand(0, null, 0, Protocol.RESP2, load, List.of()));
    }

    private void failIfRefused() throws IOException {
        if (refusal != null) {
            throw new IOException(refusal);
        }
    }
}
