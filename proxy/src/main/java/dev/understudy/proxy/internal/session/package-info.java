/** Follows what passes on a client's connection, and turns it into the journal's entries. It sends nothing. Not API. */
@NullMarked
package dev.understudy.proxy.internal.session;

import org.jspecify.annotations.NullMarked;
