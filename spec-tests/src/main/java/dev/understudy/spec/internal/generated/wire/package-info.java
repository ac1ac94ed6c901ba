/** How requests and replies travel: in pieces, in pipelines, inline, and among pushes. Not API. */
@NullMarked
package dev.understudy.spec.internal.generated.wire;

import org.jspecify.annotations.NullMarked;
