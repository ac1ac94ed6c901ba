/** Puts the relay, the journal and the shadow side together as one running proxy. Not API. */
@NullMarked
package dev.understudy.proxy.internal.server;

import org.jspecify.annotations.NullMarked;
