/** What both ways of relaying share: the listener, the connections to the primary, and the proxy's own looks at it. All of it
 * runs on one thread, and none of it knows of the shadow. Not API. */
@NullMarked
package dev.understudy.proxy.internal.relay;

import org.jspecify.annotations.NullMarked;
