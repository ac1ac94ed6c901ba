package dev.understudy.core.internal.target;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.CertificateFactory;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.Map;

/** Reads a PEM file, however it was saved. */
public final class Pem {
    private static final int MAX_BYTES = 4 * 1024 * 1024;
    private static final Map<String, String> SIGNATURES = Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA");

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

    /** Whether the first certificate verifies what the key signs. If not, every client's handshake would fail. */
    public static boolean isKeyOf(Path certificates, Path key) throws IOException, GeneralSecurityException {
        PublicKey certified = CertificateFactory.getInstance("X.509")
                .generateCertificate(new ByteArrayInputStream(decode(certificates, "CERTIFICATE")))
                .getPublicKey();
        String algorithm = SIGNATURES.get(certified.getAlgorithm());
        if (algorithm == null) {
            return true;
        }
        try {
            Signature signature = Signature.getInstance(algorithm);
            signature.initSign(KeyFactory.getInstance(certified.getAlgorithm())
                    .generatePrivate(new PKCS8EncodedKeySpec(decode(key, "PRIVATE KEY"))));
            byte[] signed = signature.sign();
            signature.initVerify(certified);
            return signature.verify(signed);
        } catch (InvalidKeySpecException | SignatureException ofAnotherKindOrSize) {
            return false;
        }
    }

    private static byte[] decode(Path file, String label) throws IOException {
        String pem = new String(read(file, label).readAllBytes(), ISO_8859_1);
        String rest = pem.split("-----BEGIN " + label + "-----", 2)[1];
        return Base64.getMimeDecoder().decode(rest.split("-----", 2)[0]);
    }
}
