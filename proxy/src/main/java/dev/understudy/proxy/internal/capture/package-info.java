/** Recorded traffic: reads MONITOR output, packet captures and the proxy's capture files, and writes the last. */
@NullMarked
package dev.understudy.proxy.internal.capture;

import org.jspecify.annotations.NullMarked;
