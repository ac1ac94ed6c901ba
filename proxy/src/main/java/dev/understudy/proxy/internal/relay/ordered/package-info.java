/** {@code --relay ordered}: shared connections and short waits fix one order for conflicting commands. Not API. */
@NullMarked
package dev.understudy.proxy.internal.relay.ordered;

import org.jspecify.annotations.NullMarked;
