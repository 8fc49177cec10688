from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libcpp.string cimport string
from libcpp.vector cimport vector

from dynoracle.fast._memory cimport prefetch
from dynoracle.streams._hashing cimport Table, home_of, mix


cdef extern from *:
    """
    /* The top bits of a word's key say what the others are. */
    static const uint64_t NUMBER = 1ULL << 61;   /* its value */
    static const uint64_t SHORT = 1ULL << 62;    /* its length and its bytes */
    static const uint64_t HASHED = 1ULL << 63;   /* a hash, which another word may share */
    static const uint64_t SMALL = 1ULL << 22;    /* numbers below this are looked up in an array */
    """
    const uint64_t NUMBER, SHORT, HASHED, SMALL


cdef struct Word:
    const char* text
    size_t size
    uint64_t key
    int64_t vertex  # -1 until it is known


cdef struct Record:
    int64_t line
    bint inserts
    Word id  # with the key 0 if there is none
    Word* words
    size_t count


cdef class Tidier:
    cdef readonly list labels
    cdef readonly bint has_parallel_ids
    cdef readonly size_t rank
    cdef public size_t rank_limit
    cdef object deliver
    cdef bint strict
    cdef uint64_t window
    cdef uint64_t skips[3]

    cdef uint32_t* small  # for each small number, its vertex plus 1
    cdef Table vertices  # for the other labels
    cdef vector[string] spellings  # of each vertex with a hashed key
    cdef Table named  # the live ids
    cdef dict long_ids  # an exact key for each live id whose own is a hash, and the reverse
    cdef uint64_t long_ids_made

    cdef vector[int32_t] cells
    cdef vector[int64_t] lines
    cdef size_t insertions

    cdef void foresee(self, Record* record) noexcept
    cdef int take(self, Record* record) except -1


cdef inline void set_number(Word* word, const char* text, size_t size, uint64_t value) noexcept:
    """For a word of digits, whose value the caller has found."""
    if size > 18 or (size > 1 and text[0] == b"0"):
        set_text(word, text, size)
    else:
        word[0] = Word(text, size, NUMBER | value, -1)


cdef inline void set_text(Word* word, const char* text, size_t size) noexcept:
    cdef uint64_t key = size
    cdef size_t i
    for i in range(size):
        key = (mix(key) if i % 7 == 0 and i else key) * 256 + (key >> 56) + <uint8_t>text[i]
    word[0] = Word(text, size, HASHED | key if size > 7 else SHORT | key << 8 * (7 - size), -1)


cdef inline void set_word(Word* word, const char* text, size_t size) noexcept:
    cdef uint64_t value = 0
    cdef size_t i = 0
    while i < size and <uint8_t>(text[i] - 48) < 10:
        value = 10 * value + text[i] - 48
        i += 1
    if i == size and size:
        set_number(word, text, size, value)
    else:
        set_text(word, text, size)


cdef inline void fetch_vertex(Tidier tidier, Word* word) noexcept:
    if word.key ^ NUMBER < SMALL:
        prefetch(tidier.small + (word.key ^ NUMBER))
    else:
        prefetch(home_of(&tidier.vertices, word.key))
