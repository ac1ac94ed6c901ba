/** Commands on places, which are members of a sorted set with a geohash for a score. */
@NullMarked
package dev.understudy.engine.internal.commands.geo;

import org.jspecify.annotations.NullMarked;
