/** Commands on sorted sets. */
@NullMarked
package dev.understudy.engine.internal.commands.sortedset;

import org.jspecify.annotations.NullMarked;
