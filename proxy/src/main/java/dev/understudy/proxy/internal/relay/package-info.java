/**
 * Carries commands from clients to the primary and replies back, and journals them in the order the primary ran them.
 * All of it runs on one thread, and none of it knows of the shadow. Not API.
 */
@NullMarked
package dev.understudy.proxy.internal.relay;

import org.jspecify.annotations.NullMarked;
