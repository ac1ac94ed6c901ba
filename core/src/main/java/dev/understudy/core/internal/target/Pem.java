package dev.understudy.core.internal.target;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.core.internal.CannotRunException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a PEM file, however it was saved. Each failure is a {@link CannotRunException} that names the file. */
final class Pem {
    private static final int MAX_BYTES = 4 * 1024 * 1024;
    private static final Map<String, String> SIGNATURES =
            Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "EdDSA", "EdDSA");

    private Pem() {}

    /** At least one. The file may hold other blocks too, such as a key. */
    static X509Certificate[] certificates(Path file) {
        try {
            List<X509Certificate> certificates = new ArrayList<>();
            for (byte[] block : blocks(file, "CERTIFICATE")) {
                certificates.add((X509Certificate)
                        CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(block)));
            }
            return certificates.toArray(X509Certificate[]::new);
        } catch (IOException | CertificateException e) {
            throw new CannotRunException(file + ": cannot read PEM certificates: " + e.getMessage(), e);
        }
    }

    /** The key of the first certificate of a chain. With any other key, every handshake would fail. */
    static PrivateKey key(Path file, X509Certificate[] chain, Path chainFile) {
        PublicKey certified = chain[0].getPublicKey();
        String mismatch = file + " is not the key of the first certificate in " + chainFile;
        try {
            PrivateKey key = KeyFactory.getInstance(certified.getAlgorithm())
                    .generatePrivate(
                            new PKCS8EncodedKeySpec(blocks(file, "PRIVATE KEY").get(0)));
            if (!arePair(key, certified)) {
                throw new CannotRunException(mismatch);
            }
            return key;
        } catch (InvalidKeySpecException | SignatureException ofAnotherKindOrSize) {
            throw new CannotRunException(mismatch, ofAnotherKindOrSize);
        } catch (IOException | GeneralSecurityException e) {
            throw new CannotRunException(file + ": cannot read a PEM key: " + e.getMessage(), e);
        }
    }

    private static boolean arePair(PrivateKey key, PublicKey certified) throws GeneralSecurityException {
        String algorithm = SIGNATURES.get(certified.getAlgorithm());
        if (algorithm == null) {
            return true;
        }
        byte[] message = {0};
        Signature signature = Signature.getInstance(algorithm);
        signature.initSign(key);
        signature.update(message);
        byte[] signed = signature.sign();
        signature.initVerify(certified);
        signature.update(message);
        return signature.verify(signed);
    }

    /** What the blocks with this label hold. There must be one. */
    private static List<byte[]> blocks(Path file, String label) throws IOException {
        String pem = read(file);
        List<byte[]> blocks = new ArrayList<>();
        for (Matcher block =
                        Pattern.compile("-----BEGIN " + label + "-----([^-]*)").matcher(pem);
                block.find(); ) {
            try {
                blocks.add(Base64.getMimeDecoder().decode(block.group(1)));
            } catch (IllegalArgumentException e) {
                throw new IOException("a block is not Base64", e);
            }
        }
        if (blocks.isEmpty()) {
            throw new IOException(
                    label.equals("PRIVATE KEY") && pem.contains(" PRIVATE KEY-----")
                            ? "the key is encrypted or not PKCS#8; convert it with openssl pkcs8 -topk8 -nocrypt"
                            : "it has no BEGIN " + label + " line");
        }
        return blocks;
    }

    private static String read(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new IOException("it is over " + MAX_BYTES + " bytes");
            }
            // PEM is ASCII, so dropping all else undoes a byte-order mark and UTF-16 alike.
            return new String(bytes, ISO_8859_1).replaceAll("[^ -~]", "");
        } catch (NoSuchFileException e) {
            throw new CannotRunException(file + ": no such file", e);
        }
    }
}
