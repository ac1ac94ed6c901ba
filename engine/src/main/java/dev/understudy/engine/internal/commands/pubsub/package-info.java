/** Publish and subscribe. */
@NullMarked
package dev.understudy.engine.internal.commands.pubsub;

import org.jspecify.annotations.NullMarked;
