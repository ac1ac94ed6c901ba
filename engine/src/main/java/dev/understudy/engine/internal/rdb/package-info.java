/** The payloads of DUMP and RESTORE, which hold one value as Redis's RDB files do. A payload is never trusted: no length in it causes an allocation until the bytes are seen to be there. */
@NullMarked
package dev.understudy.engine.internal.rdb;

import org.jspecify.annotations.NullMarked;
