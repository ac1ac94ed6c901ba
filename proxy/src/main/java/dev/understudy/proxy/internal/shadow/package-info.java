/**
 * Puts the shadow side together. It reads the journal, and all of it runs on one thread unless a class says
 * otherwise. Not API.
 */
@NullMarked
package dev.understudy.proxy.internal.shadow;

import org.jspecify.annotations.NullMarked;
