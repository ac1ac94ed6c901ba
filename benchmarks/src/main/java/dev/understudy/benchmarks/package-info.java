/** Side-by-side load runs against Redis and other peers. Every figure is a ratio from one run. */
@NullMarked
package dev.understudy.benchmarks;

import org.jspecify.annotations.NullMarked;
