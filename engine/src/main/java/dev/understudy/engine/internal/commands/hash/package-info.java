/** Commands on hashes. */
@NullMarked
package dev.understudy.engine.internal.commands.hash;

import org.jspecify.annotations.NullMarked;
