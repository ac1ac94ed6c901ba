/** MULTI and its companions. */
@NullMarked
package dev.understudy.engine.internal.commands.transactions;

import org.jspecify.annotations.NullMarked;
