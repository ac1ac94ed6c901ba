/** What several families of commands share. Each family has a package below this one. */
@NullMarked
package dev.understudy.engine.internal.commands;

import org.jspecify.annotations.NullMarked;
