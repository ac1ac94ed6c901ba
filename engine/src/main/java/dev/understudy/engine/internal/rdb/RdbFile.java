package dev.understudy.engine.internal.rdb;

import static dev.understudy.engine.internal.data.MalformedException.require;

import dev.understudy.engine.internal.data.MalformedException;
import dev.understudy.resp.internal.Ascii;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Cuts an RDB file into its keys, each with its value as DUMP would give it. It only finds where a value ends, and leaves
 * its meaning to whoever restores it.
 *
 * <pre>
 * file:  "REDIS" and 4 digits, or "VALKEY" and 3 | (opcode and its operands, or type | key | value)… | FF | checksum
 * </pre>
 */
public final class RdbFile {
    /** Is given what the file holds. */
    public interface Contents {
        /** The time to live is what the key had left when the file was written, or 0 if it does not expire. */
        void key(int database, byte[] name, long ttlMillis, byte[] payload) throws IOException;

        void library(byte[] code);
    }

    private static final Pattern HEADER = Pattern.compile("REDIS(\\d{4})|VALKEY(\\d{3})");
    private static final int HEADER_BYTES = 9;
    private static final int FIRST_VERSION_WITH_CHECKSUM = 5;

    /** Every reference reads payloads of this version, and refuses a type that it does not know. */
    private static final int OLD_VERSION = 9;

    private static final int SLOT_SIZES = 0xF4;
    private static final int LIBRARY = 0xF5;
    private static final int MODULE_DATA = 0xF7;
    private static final int IDLE_TIME = 0xF8;
    private static final int FREQUENCY = 0xF9;
    private static final int FIELD = 0xFA;
    private static final int TABLE_SIZES = 0xFB;
    private static final int DEADLINE_MILLIS = 0xFC;
    private static final int DEADLINE_SECONDS = 0xFD;
    private static final int DATABASE = 0xFE;
    private static final int END = 0xFF;

    private static final int MODULE_VALUE = 7;
    private static final int VALKEY_HASH_WITH_DEADLINES = 22;
    private static final int COMPRESSED = 0xC3;
    private static final int STREAM_ID_BYTES = 16;
    private static final int MAX_VALUE_BYTES = 500 << 20;
    private static final long NO_DEADLINE = Long.MIN_VALUE;

    private interface Item {
        void skip() throws IOException;
    }

    private final InputStream in;

    /** What has been read of the current record. */
    private byte[] record = new byte[1024];

    private int length;
    private long offset;
    private long checksum;
    private int version;
    private boolean valkey;
    private int database;
    private long writtenAt = System.currentTimeMillis();
    private long deadline = NO_DEADLINE;

    private RdbFile(InputStream in) {
        this.in = new BufferedInputStream(in);
    }

    /** Reads it to its end. The exception for any damage names its offset. */
    public static void read(InputStream in, Contents contents) throws IOException {
        RdbFile file = new RdbFile(in);
        file.readHeader();
        try {
            while (file.readRecord(contents)) {
                file.endRecord();
            }
            file.readChecksum();
        } catch (MalformedException e) {
            throw new IOException("at offset " + file.offset + ", " + e.getMessage(), e);
        }
    }

    private void readHeader() throws IOException {
        length = in.readNBytes(record, 0, HEADER_BYTES);
        Matcher header = HEADER.matcher(Ascii.text(Arrays.copyOf(record, length)));
        if (!header.matches()) {
            throw new IOException("it is not an RDB file");
        }
        valkey = header.group(1) == null;
        version = Integer.parseInt(header.group(valkey ? 2 : 1));
        endRecord();
    }

    /** False at the end. */
    private boolean readRecord(Contents contents) throws IOException {
        int code = (int) number(1);
        switch (code) {
            case SLOT_SIZES -> skipLengths(3);
            case LIBRARY -> contents.library(string());
            case MODULE_DATA -> skipModuleData();
            case IDLE_TIME -> skipLengths(1);
            case FREQUENCY -> skip(1);
            case FIELD -> readField(Ascii.text(string()), Ascii.text(string()));
            case TABLE_SIZES -> skipLengths(2);
            case DEADLINE_MILLIS -> deadline = Long.reverseBytes(number(Long.BYTES));
            case DEADLINE_SECONDS -> deadline = 1000L * Integer.reverseBytes((int) number(Integer.BYTES));
            case DATABASE -> database = (int) Math.min(Math.abs(length()), Integer.MAX_VALUE);
            case END -> {}
            default -> readKey(code, contents);
        }
        return code != END;
    }

    private void readField(String name, String value) {
        if (name.equals("ctime") && value.matches("\\d{1,12}")) {
            writtenAt = 1000 * Long.parseLong(value);
        }
    }

    private void readKey(int type, Contents contents) throws IOException {
        byte[] name = string();
        int start = length;
        if (type == MODULE_VALUE) {
            skipModuleData();
        } else if (valkey && type == VALKEY_HASH_WITH_DEADLINES) {
            forEach(() -> {
                skipStrings(2);
                skip(Long.BYTES);
            });
        } else {
            skipValue(Stream.of(RdbType.values())
                    .filter(known -> known.code == type)
                    .findFirst()
                    .orElseThrow(() -> new MalformedException("a value has the unknown type " + type)));
        }
        if (deadline == NO_DEADLINE || deadline > writtenAt) {
            contents.key(database, name, deadline == NO_DEADLINE ? 0 : deadline - writtenAt, payload(type, start));
        }
        deadline = NO_DEADLINE;
    }

    private byte[] payload(int type, int start) {
        ByteBuffer payload = ByteBuffer.allocate(1 + length - start + Short.BYTES + Long.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN);
        payload.put((byte) type).put(record, start, length - start);
        payload.putShort((short) (type < VALKEY_HASH_WITH_DEADLINES ? OLD_VERSION : version));
        return payload.putLong(Crc64.of(payload.array(), payload.position())).array();
    }

    private void skipValue(RdbType type) throws IOException {
        switch (type) {
            case LIST, SET, LIST_OF_ZIPLISTS -> forEach(() -> skipStrings(1));
            case HASH -> forEach(() -> skipStrings(2));
            case ZSET ->
                forEach(() -> {
                    skipStrings(1);
                    skip(Double.BYTES);
                });
            case ZSET_WITH_TEXT_SCORES ->
                forEach(() -> {
                    skipStrings(1);
                    long digits = number(1);
                    skip(digits < 253 ? digits : 0); // The last three stand for NaN and the infinities.
                });
            case LIST_OF_LISTPACKS ->
                forEach(() -> {
                    skipLengths(1);
                    skipStrings(1);
                });
            case HASH_WITH_DEADLINES -> {
                skip(Long.BYTES);
                forEach(() -> {
                    skipLengths(1);
                    skipStrings(2);
                });
            }
            case HASH_LISTPACK_WITH_DEADLINES -> {
                skip(Long.BYTES);
                skipStrings(1);
            }
            case STREAM_WITHOUT_HISTORY -> skipStream(false, false);
            case STREAM_WITHOUT_ACTIVITY -> skipStream(true, false);
            case STREAM -> skipStream(true, true);
            default -> skipStrings(1);
        }
    }

    /** As in {@link StreamFormat}. */
    private void skipStream(boolean withHistory, boolean withActivity) throws IOException {
        forEach(() -> skipStrings(2));
        skipLengths(withHistory ? 8 : 3);
        forEach(() -> {
            skipStrings(1);
            skipLengths(withHistory ? 3 : 2);
            forEach(() -> {
                skip(STREAM_ID_BYTES + Long.BYTES);
                skipLengths(1);
            });
            forEach(() -> {
                skipStrings(1);
                skip(withActivity ? 2 * Long.BYTES : Long.BYTES);
                forEach(() -> skip(STREAM_ID_BYTES));
            });
        });
    }

    /** The module's ID, and then items that each say what they are, up to a 0. */
    private void skipModuleData() throws IOException {
        skipLengths(1);
        for (long kind = length(); kind != 0; kind = length()) {
            switch ((int) kind) {
                case 1, 2 -> skipLengths(1);
                case 3 -> skip(Float.BYTES);
                case 4 -> skip(Double.BYTES);
                case 5 -> skipStrings(1);
                default -> throw new MalformedException("a module's data is damaged");
            }
        }
    }

    private void readChecksum() throws IOException {
        endRecord();
        long expected = checksum;
        // A server with rdbchecksum off writes 0.
        long found = version < FIRST_VERSION_WITH_CHECKSUM ? 0 : Long.reverseBytes(number(Long.BYTES));
        require(found == 0 || found == expected, "the checksum shows that it is damaged");
    }

    private void endRecord() {
        checksum = Crc64.extend(checksum, record, length);
        offset += length;
        length = 0;
    }

    private byte[] string() throws IOException {
        int start = length;
        skipStrings(1);
        return new RdbReader(Arrays.copyOfRange(record, start, length)).readString();
    }

    private void skipStrings(int count) throws IOException {
        for (int i = 0; i < count; i++) {
            int tag = (int) number(1);
            if (tag == COMPRESSED) {
                long compressed = length();
                skipLengths(1);
                skip(compressed);
            } else {
                skip(tag >= RdbReader.SPECIAL && tag < COMPRESSED ? 1 << (tag - RdbReader.SPECIAL) : length(tag));
            }
        }
    }

    private void skipLengths(int count) throws IOException {
        for (int i = 0; i < count; i++) {
            length();
        }
    }

    private void forEach(Item item) throws IOException {
        for (long left = length(); left != 0; left--) {
            item.skip();
        }
    }

    private long length() throws IOException {
        return length((int) number(1));
    }

    private long length(int tag) throws IOException {
        if (tag < RdbReader.LENGTH_32) {
            return tag < RdbReader.LENGTH_14 ? tag : (long) (tag - RdbReader.LENGTH_14) << 8 | number(1);
        }
        require(tag <= RdbReader.LENGTH_64, "a length has an unknown tag");
        return number(tag == RdbReader.LENGTH_32 ? Integer.BYTES : Long.BYTES);
    }

    /** The highest byte first. */
    private long number(int bytes) throws IOException {
        skip(bytes);
        long number = 0;
        for (int i = length - bytes; i < length; i++) {
            number = number << 8 | (record[i] & 0xFF);
        }
        return number;
    }

    /** Memory follows the bytes that are there, and not a length that may be damaged. */
    private void skip(long count) throws IOException {
        require(count >= 0 && count <= MAX_VALUE_BYTES - length, "a value is damaged, or larger than 500 MiB");
        for (long end = length + count; length < end; ) {
            if (length == record.length) {
                record = Arrays.copyOf(record, 2 * length);
            }
            int read = in.read(record, length, (int) Math.min(end, record.length) - length);
            require(read >= 0, "it ends too soon");
            length += read;
        }
    }
}
