/** Lists, and the commands that wait for them. */
@NullMarked
package dev.understudy.engine.internal.commands.list;

import org.jspecify.annotations.NullMarked;
