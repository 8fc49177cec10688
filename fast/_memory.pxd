cdef extern from *:
    """
    /* Without the asm, GCC deletes a function that only prefetches, as having no effect. */
    #define DYNORACLE_PREFETCH(p) do { __builtin_prefetch(p); __asm__ volatile(""); } while (0)
    """
    void prefetch "DYNORACLE_PREFETCH"(const void* address) noexcept


cdef inline void* aligned(void* allocation, size_t size) noexcept:
    """The next multiple of `size`, so that no record of that size straddles a cache line."""
    return <void*>((<size_t>allocation // size + 1) * size)
