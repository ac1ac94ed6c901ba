package dev.understudy.core.internal.target;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads a PEM file, however it was saved. */
public final class Pem {
    private static final int MAX_BYTES = 4 * 1024 * 1024;

    private Pem() {}

    /** The file as plain ASCII. It must hold a block with this label, such as {@code CERTIFICATE}. */
    public static InputStream read(Path file, String label) throws IOException {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MAX_BYTES + 1);
        }
        if (bytes.length > MAX_BYTES) {
            throw new IOException("it is over " + MAX_BYTES + " bytes");
        }
        // PEM is ASCII, so dropping all else undoes a byte-order mark and UTF-16 alike.
        String pem = new String(bytes, ISO_8859_1)
                .replaceAll("[^\\r\\n -~]", "")
                .lines()
                .map(String::strip)
                .collect(joining("\n"));
        if (!pem.contains("-----BEGIN " + label + "-----")) {
            if (pem.contains(" " + label + "-----") && label.equals("PRIVATE KEY")) {
                throw new IOException(
                        "the key is encrypted or not PKCS#8; convert it with openssl pkcs8 -topk8 -nocrypt");
            }
            throw new IOException("it has no BEGIN " + label + " line");
        }
        return new ByteArrayInputStream(pem.getBytes(ISO_8859_1));
    }
}
