/** Commands about a client's own connection, and about other clients'. */
@NullMarked
package dev.understudy.engine.internal.commands.connection;

import org.jspecify.annotations.NullMarked;
