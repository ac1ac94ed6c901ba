package dev.understudy.engine.internal.data;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A list that grows and shrinks at its end. It is kept in pages, so that growing never copies more than one. */
final class PagedList<E> {
    private static final int PAGE_BITS = 12;
    private static final int PAGE_SIZE = 1 << PAGE_BITS;

    private @Nullable Object[] @Nullable [] pages = {new Object[4]};
    private int size;

    int size() {
        return size;
    }

    @SuppressWarnings("unchecked") // Only an E is ever stored.
    E get(int index) {
        return (E) Objects.requireNonNull(pageOf(index)[index & (PAGE_SIZE - 1)]);
    }

    void set(int index, E element) {
        pageOf(index)[index & (PAGE_SIZE - 1)] = element;
    }

    void add(E element) {
        int page = size >>> PAGE_BITS;
        if (page == pages.length) {
            pages = Arrays.copyOf(pages, 2 * page);
        }
        if (pages[page] == null) {
            pages[page] = new Object[PAGE_SIZE];
        } else if (page == 0 && size == pageOf(0).length) {
            pages[0] = Arrays.copyOf(pageOf(0), 2 * size);
        }
        set(size++, element);
    }

    void removeLast() {
        pageOf(--size)[size & (PAGE_SIZE - 1)] = null;
        // One empty page stays, or adding and removing at a page's edge would allocate each time.
        int spare = (size >>> PAGE_BITS) + 2;
        if (spare < pages.length) {
            pages[spare] = null;
        }
    }

    private @Nullable Object[] pageOf(int index) {
        return Objects.requireNonNull(pages[index >>> PAGE_BITS]);
    }
}
