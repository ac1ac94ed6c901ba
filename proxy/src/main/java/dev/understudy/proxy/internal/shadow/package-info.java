/**
 * Replays the journal on the shadow, judges the replies, and keeps track of which keys can be trusted. All of it runs on
 * one thread, unless a class says otherwise. Not API.
 */
@NullMarked
package dev.understudy.proxy.internal.shadow;

import org.jspecify.annotations.NullMarked;
