/** Commands that treat a string as an array of bits. */
@NullMarked
package dev.understudy.engine.internal.commands.bitmap;

import org.jspecify.annotations.NullMarked;
