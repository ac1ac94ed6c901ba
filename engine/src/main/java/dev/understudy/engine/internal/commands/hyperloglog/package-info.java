/** HyperLogLog: estimating how many different elements were seen. */
@NullMarked
package dev.understudy.engine.internal.commands.hyperloglog;

import org.jspecify.annotations.NullMarked;
