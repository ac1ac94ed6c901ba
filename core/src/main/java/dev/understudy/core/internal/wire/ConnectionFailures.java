package dev.understudy.core.internal.wire;

import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateNotYetValidException;
import java.util.Objects;
import java.util.stream.Stream;
import javax.net.ssl.SSLException;

/** Says why a server could not be reached. The JDK's own words, such as "Broken pipe", name only the symptom. */
public final class ConnectionFailures {
    private static final String PLAIN_PORT = "if this port is not for TLS, write redis:// in place of rediss://";
    private static final String CLIENT_CERTIFICATE =
            "it seems to demand a client certificate that it trusts: give one with --client-cert and --client-key";

    private ConnectionFailures() {}

    /** The failure of a first connection, up to its PING. A mistake about TLS may not show before that. */
    public static String atFirstContact(Endpoint endpoint, String command, IOException failure) {
        String message = String.valueOf(failure.getMessage());
        if (message.contains(endpoint.toString())) {
            return message;
        }
        String symptom = endpoint + " did not answer " + command + ": " + message;
        boolean hungUp = failure instanceof EOFException
                || failure instanceof SocketException
                || failure instanceof SSLException;
        if (endpoint.tls() != null) {
            // In TLS 1.3 our side of the handshake is done before the server has judged it.
            return hungUp ? symptom + "; " + CLIENT_CERTIFICATE : symptom;
        }
        boolean tlsAlert = symptom.endsWith("no reply starts with \"\\x15\"");
        return (hungUp || tlsAlert) && !endpoint.isUnixSocket()
                ? symptom + "; if this port is for TLS, write rediss:// in place of redis://"
                : symptom;
    }

    /** Whether one side would not have the other's certificate. */
    static boolean isAboutCertificates(IOException failure) {
        return hasCause(failure, CertificateException.class)
                || (hasCause(failure, SSLException.class)
                        && String.valueOf(failure.getMessage())
                                .matches("(?s).*fatal alert: .*(certificate|unknown_ca).*"));
    }

    static String atConnect(IOException failure) {
        return failure instanceof UnknownHostException ? "unknown host" : String.valueOf(failure.getMessage());
    }

    static String atTlsHandshake(String host, IOException failure) {
        String symptom = String.valueOf(failure.getMessage());
        if (hasCause(failure, CertificateExpiredException.class)) {
            return "its certificate has expired";
        } else if (hasCause(failure, CertificateNotYetValidException.class)) {
            return "its certificate is not valid yet; check this machine's clock";
        } else if (symptom.contains("PKIX path")) {
            return "no trusted authority signed its certificate (name one with --ca-cert)";
        } else if (symptom.matches("(?s).*No (subject alternative|name matching).*")) {
            return "its certificate is not for " + host
                    + "; use a host name that it lists, or add ?server-name=NAME to the URI";
        } else if (symptom.matches(
                "(?s).*(certificate_required|bad_certificate|unknown_ca|certificate_expired|Broken pipe).*")) {
            return symptom + "; " + CLIENT_CERTIFICATE;
        } else if (symptom.contains("handshake_failure")) {
            return symptom + "; either it shares no cipher with this JDK, or " + CLIENT_CERTIFICATE;
        } else if (symptom.contains("protocol_version")) {
            return "it shares no version of TLS with this JDK";
        }
        // A plain Redis takes the handshake for the start of an inline command, and waits for the rest of the line.
        return (failure instanceof SocketTimeoutException ? "it did not answer the TLS handshake" : symptom) + "; "
                + PLAIN_PORT;
    }

    private static boolean hasCause(Throwable failure, Class<? extends Exception> type) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).anyMatch(type::isInstance);
    }
}
