/**
 * What it means for two servers to agree: on a reply ({@code ReplyComparison}), on a key ({@code KeyState}) and on all
 * their data ({@code DatasetComparison}), and what that takes knowing about commands ({@code CommandCatalog}).
 * Throughout, "expected" comes from the trusted server and "actual" from the one under test. Not API.
 */
@NullMarked
package dev.understudy.proxy.internal.compare;

import org.jspecify.annotations.NullMarked;
