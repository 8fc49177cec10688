"""The per-level neighbour sets of section 4.2.1, as consecutive groups of one array.

Vertex v files a neighbour w under max(level(v), level(w)), and the groups stand in rising order.
So the group of v's own level is N_{<level(v)+1}(v), that of a higher level j is N_{=j}(v), and
N_{<j}(v) is a prefix of the array. Only groups that have members exist: bit j+1 of `groups` says
that level j has one, and ends_of(v)[k] is where the k-th of them ends.

Moving a neighbour past a group costs one swap. That is the paper's Decrement-φ, so an insertion
or a deletion costs O(log n), and Lemma 4.4 bounds a rise.
"""

from libc.stdint cimport uint32_t, uint64_t

from dynoracle.fast._graph cimport Graph, Slot, Vertex, ends_of, place


cdef inline int count_bits(uint32_t x) noexcept:
    # Without -mpopcnt, which a portable build cannot assume, the builtin is a function call.
    x -= (x >> 1) & 0x55555555U
    x = (x & 0x33333333U) + ((x >> 2) & 0x33333333U)
    return <uint32_t>(((x + (x >> 4)) & 0x0F0F0F0FU) * 0x01010101U) >> 24


cdef inline uint32_t _bit(int level) noexcept:
    return <uint32_t>1 << (level + 1)


cdef inline uint32_t _bits_below(int level) noexcept:
    return <uint32_t>((<uint64_t>1 << (level + 1)) - 1)


cdef inline int _groups_below(Vertex* x, int level) noexcept:
    return count_bits(x.groups & _bits_below(level))


cdef inline uint32_t _start(Vertex* x, int group) noexcept:
    return ends_of(x)[group - 1] if group else 0


cdef inline uint32_t count_below(Vertex* x, int level) noexcept:
    """|N_{<level}(x)|, for a level above that of x."""
    return _start(x, _groups_below(x, level))


cdef inline void file_last(Graph* g, Vertex* x, int level) noexcept:
    """Move the neighbour that add_edge has just appended into the group of this level."""
    cdef int group = _open(x, level)
    _shift(g, x, x.degree - 1, count_bits(x.groups), group)


cdef inline void unfile(Graph* g, Vertex* x, uint32_t position, int level) noexcept:
    """Move a neighbour out of its group to the end of the array, where remove_edge drops it."""
    cdef int group = _groups_below(x, level)
    _shift(g, x, position, group, count_bits(x.groups))
    _close_if_empty(x, group, level)


cdef inline void refile(Graph* g, Vertex* x, uint32_t position, int old, int new) noexcept:
    """Move a neighbour from the group of one level to that of another."""
    cdef int target = _open(x, new)
    cdef int source = _groups_below(x, old)
    _shift(g, x, position, source, target)
    _close_if_empty(x, source, old)


cdef inline void merge_up_to(Vertex* x, int level) noexcept:
    """Make one group of all those up to this level, for x has risen to it. No neighbour moves."""
    cdef int merged = _groups_below(x, level + 1), k
    cdef uint32_t* ends = ends_of(x)
    if merged:
        x.groups = (x.groups & ~_bits_below(level)) | _bit(level)
        for k in range(count_bits(x.groups)):
            ends[k] = ends[k + merged - 1]


cdef inline int _open(Vertex* x, int level) noexcept:
    """The index of this level's group, which is made, empty, if there is none."""
    cdef int group = _groups_below(x, level), k
    cdef uint32_t* ends = ends_of(x)
    if not x.groups & _bit(level):
        for k in range(count_bits(x.groups), group, -1):
            ends[k] = ends[k - 1]
        ends[group] = _start(x, group)
        x.groups |= _bit(level)
    return group


cdef inline void _close_if_empty(Vertex* x, int group, int level) noexcept:
    cdef uint32_t* ends = ends_of(x)
    cdef int k
    if ends[group] == _start(x, group):
        x.groups &= ~_bit(level)
        for k in range(group, count_bits(x.groups)):
            ends[k] = ends[k + 1]


cdef inline void _shift(Graph* g, Vertex* x, uint32_t hole, int group, int target) noexcept:
    """Carry the neighbour at `hole` over each boundary between its group and the target."""
    cdef Slot carried = x.slots[hole]
    cdef uint32_t* ends = ends_of(x)
    cdef uint32_t border
    while group != target:
        if group < target:
            ends[group] -= 1
            border = ends[group]
            group += 1
        else:
            group -= 1
            border = ends[group]
            ends[group] += 1
        if border != hole:
            place(g, x, hole, x.slots[border])
            hole = border
    place(g, x, hole, carried)
