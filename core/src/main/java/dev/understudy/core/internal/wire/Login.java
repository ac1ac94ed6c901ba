package dev.understudy.core.internal.wire;

/** Where our own user and password come from. */
public sealed interface Login permits Endpoint.Credentials, CredentialsFile {
    /** What to log in with now. */
    Endpoint.Credentials current();
}
