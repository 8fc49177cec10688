from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from dynoracle.fast._graph cimport Graph, Vertex


cdef struct Write:
    uint32_t vertex
    int old_mate


cdef inline int mate_of(Vertex* x) noexcept:
    """-1 for a free vertex."""
    return <int>x.mate_plus_one - 1


cdef inline bint is_free(Vertex* x) noexcept:
    return x.mate_plus_one == 0


cdef int64_t to_vertex(value, uint32_t n) except -1


cdef class MatchingTwin:
    cdef Graph graph
    cdef uint64_t generator
    cdef uint64_t updates, steps, max_steps, recourse
    cdef vector[Write] writes  # one entry for each write to a vertex in the last update
    cdef list log              # the choices of the last update, or None when logging is off
    cdef object constants

    cdef int prepare(self) except -1
    cdef int update(self, bint inserts, uint32_t u, uint32_t v) except -1
    cdef int insert_edge(self, uint32_t u, uint32_t v, uint32_t e) except -1
    cdef int delete_edge(self, uint32_t u, uint32_t v, uint32_t e) except -1
    cdef int match(self, uint32_t u, uint32_t v) except -1
    cdef int unmatch(self, uint32_t u, uint32_t v) except -1
    cdef int note(self, str kind, str name, uint32_t v, level, options, answer) except -1

    cdef inline int touch(self, uint32_t v) except -1:
        self.writes.push_back(Write(v, mate_of(self.graph.vertices + v)))
        return 0
