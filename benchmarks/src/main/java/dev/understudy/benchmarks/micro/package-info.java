/** JMH benchmarks of the kernels, the codec and the comparison, each beside a plain alternative. */
@NullMarked
package dev.understudy.benchmarks.micro;

import org.jspecify.annotations.NullMarked;
