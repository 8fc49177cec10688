"""Turning the records of a file into legal updates, for a graph or for a hypergraph.

Memory goes to the labels and the live edges only. tests/files/model.py says the same in Python.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int64_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcmp
from libcpp.algorithm cimport sort, unique
from libcpp.deque cimport deque
from libcpp.string cimport string
from libcpp.vector cimport vector

from dynoracle.fast._memory cimport prefetch
from dynoracle.streams._hashing cimport Entry, Table, erase, fill, home_of, mix, open_table, probe

from array import array

from dynoracle.invariants._errors import quote
from dynoracle.invariants._hypergraph import MAX_RANK
from dynoracle.invariants._updates import MAX_VERTICES
from dynoracle.streams._faults import LineError, NotAGraphError


cdef enum:
    CELLS_IN_A_CHUNK = 3 << 14

cdef enum Reason:
    LOOP, REPEATED, ABSENT

REASONS = "loop", "repeated insertion", "absent edge"


cdef class Tidier:
    """What does not fit the graph is skipped and counted, or refused if `strict`.

    With a `window` above 0, the file must only insert, and each record expires that many records
    later. `deliver` gets the fields of each Chunk.
    """

    def __cinit__(self, deliver, strict, window):
        self.deliver, self.strict, self.window = deliver, strict, min(window, 2**63)
        self.labels, self.long_ids, self.rank, self.rank_limit = [], {}, 1, MAX_RANK
        self.small = <uint32_t*>calloc(SMALL, sizeof(uint32_t))  # its pages come as they are used
        if self.small == NULL:
            raise MemoryError()
        open_table(&self.vertices, 16)
        open_table(&self.named, 16)

    def __dealloc__(self):
        free(self.small)
        free(self.vertices.entries)
        free(self.named.entries)

    def add(self, int64_t line, bint inserts, list labels, edge_id):
        cdef list texts = [label.encode() for label in labels]
        cdef bytes text, id_text = b"" if edge_id is None else edge_id.encode()
        cdef vector[Word] words = vector[Word](len(texts))
        cdef Record record = Record(line, inserts, Word(NULL, 0, 0, -1), words.data(), len(texts))
        cdef size_t i
        for i, text in enumerate(texts):
            set_word(&words[i], text, len(text))
        if edge_id is not None:
            set_word(&record.id, id_text, len(id_text))
        self.take(&record)

    def knows(self, label):
        cdef bytes text = label.encode()
        cdef Word word
        set_word(&word, text, len(text))
        return find_vertex(self, &word) >= 0

    def skipped(self):
        return {reason: self.skips[i] for i, reason in enumerate(REASONS) if self.skips[i]}

    def flush(self):
        cdef size_t i, count = self.lines.size()
        cdef bint in_a_row = True
        if not count:
            return
        for i in range(count):
            in_a_row &= self.lines[i] == self.lines[0] + <int64_t>i
        if in_a_row:
            lines = range(self.lines[0], self.lines[0] + count)
        else:
            lines = array("q", (<char*>self.lines.data())[:8 * count])
        self.deliver((<char*>self.cells.data())[:4 * self.cells.size()], lines, self.insertions)
        self.cells.clear()
        self.lines.clear()
        self.insertions = 0

    cdef void foresee(self, Record* record) noexcept:
        """Ask for the memory that `take` will need. This changes no answer."""

    cdef int take(self, Record* record) except -1:
        raise NotImplementedError


cdef inline int begin_update(Tidier tidier, bint inserts, int64_t line) except -1:
    if tidier.cells.size() >= CELLS_IN_A_CHUNK:
        tidier.flush()
    tidier.lines.push_back(line)
    tidier.cells.push_back(inserts)
    tidier.insertions += inserts
    return 0


# Labels and ids.

cdef inline Entry* entry_of(Tidier tidier, Word* word, uint64_t* key) noexcept:
    """Where two labels share a hash, the later one has the next key that is free."""
    cdef Entry* entry
    cdef string* known
    key[0] = word.key
    while True:
        entry = probe(&tidier.vertices, key[0])
        if not (entry.key & HASHED):
            return entry
        known = &tidier.spellings[entry.value >> 32]
        if known.size() == word.size and not memcmp(known.data(), word.text, word.size):
            return entry
        key[0] = HASHED | (key[0] + 1)


cdef inline int64_t find_vertex(Tidier tidier, Word* word) noexcept:
    cdef Entry* entry
    cdef uint64_t key
    if word.vertex >= 0:
        pass
    elif word.key ^ NUMBER < SMALL:
        word.vertex = <int64_t>tidier.small[word.key ^ NUMBER] - 1
    else:
        entry = entry_of(tidier, word, &key)
        if entry.key:
            word.vertex = <uint32_t>entry.value
    return word.vertex


cdef inline int64_t vertex_of(Tidier tidier, Word* word) except -1:
    return word.vertex if find_vertex(tidier, word) >= 0 else new_vertex(tidier, word)


cdef int64_t new_vertex(Tidier tidier, Word* word) except -1:
    cdef Entry* entry
    cdef uint64_t key
    if len(tidier.labels) == MAX_VERTICES:
        raise LineError(f"a file may have at most {MAX_VERTICES:,} vertices")
    word.vertex = len(tidier.labels)
    tidier.labels.append(text_of(word))
    if word.key ^ NUMBER < SMALL:
        tidier.small[word.key ^ NUMBER] = word.vertex + 1
        return word.vertex
    entry = entry_of(tidier, word, &key)
    fill(&tidier.vertices, entry, key, tidier.spellings.size() << 32 | word.vertex)
    if key & HASHED:
        tidier.spellings.push_back(string(word.text, word.size))
    return word.vertex


cdef inline Entry* find_id(Tidier tidier, Word* id) except? NULL:
    """NULL unless there is an id, and it is live."""
    cdef uint64_t key = tidier.long_ids.get(text_of(id), 0) if id.key & HASHED else id.key
    cdef Entry* entry = probe(&tidier.named, key) if key else NULL
    return entry if entry != NULL and entry.key else NULL


cdef inline uint64_t give_id(Tidier tidier, Word* id, uint64_t edge) except? 0:
    """The key under which the id is filed; 0 if there is no id."""
    cdef uint64_t key = id.key
    if key & HASHED:
        tidier.long_ids_made += 1
        key, text = HASHED | tidier.long_ids_made, text_of(id)
        tidier.long_ids[text], tidier.long_ids[key] = key, text
    if key:
        fill(&tidier.named, probe(&tidier.named, key), key, edge)
    return key


cdef inline int drop_id(Tidier tidier, uint64_t key) except -1:
    if key:
        erase(&tidier.named, probe(&tidier.named, key))
    if key & HASHED:
        del tidier.long_ids[tidier.long_ids.pop(key)]
    return 0


# What is said of a record that does not fit.

cdef str text_of(Word* word):
    return word.text[:word.size].decode("utf-8")


cdef str edge_shown(Record* record):
    return f"the edge {quote(tuple([text_of(record.words + i) for i in range(record.count)]))}"


cdef int skip(Tidier tidier, Record* record, Reason reason, str fault, bint by_id) except -1:
    if tidier.strict:
        what = f"the id {quote(text_of(&record.id))}" if by_id else edge_shown(record)
        raise LineError(f"{what} {fault} (without --strict this line is skipped)", record.line)
    tidier.skips[<int>reason] += 1
    return 0


cdef int refuse_id(Tidier tidier, Record* record, owner) except -1:
    edge = quote(tuple([tidier.labels[v] for v in owner]))
    edge = f"the edge {edge}" if owner else "a live edge"
    raise LineError(f"the id {quote(text_of(&record.id))} belongs to {edge}", record.line)


cdef int refuse_deletion(Record* record) except -1:
    raise LineError("--window needs a file that only inserts, but this line deletes", record.line)


# Graphs. An edge is its two ends in one integer, which is not 0 since they differ.

cdef inline uint64_t pair(uint64_t u, uint64_t v) noexcept:
    return min(u, v) << 32 | max(u, v)


cdef inline bint is_loop(Word* ends) noexcept:
    return ends[0].key == ends[1].key and (
        not ends[0].key & HASHED
        or (ends[0].size == ends[1].size and not memcmp(ends[0].text, ends[1].text, ends[0].size))
    )


@cython.final
cdef class GraphTidier(Tidier):
    """Skips loops, repeated insertions and deletions of absent edges."""

    cdef Table live  # each edge with the key of its id; `named` has its ends in their first order
    cdef deque[uint64_t] recent  # the window, with 0 for a loop
    cdef Table copies  # how often each edge is in the window

    def __cinit__(self):
        open_table(&self.live, 16)
        open_table(&self.copies, 16)

    def __dealloc__(self):
        free(self.live.entries)
        free(self.copies.entries)

    cdef void foresee(self, Record* record) noexcept:
        cdef uint64_t edge
        if record.count == 2:
            edge = pair(find_vertex(self, record.words), find_vertex(self, record.words + 1))
            prefetch(home_of(&self.live, edge))
            prefetch(home_of(&self.live, edge) + 2)
            if self.window:
                prefetch(home_of(&self.copies, edge))
        if record.id.key:
            prefetch(home_of(&self.named, record.id.key))
            prefetch(home_of(&self.named, record.id.key) + 2)

    cdef int take(self, Record* record) except -1:
        if self.window and not record.inserts:
            refuse_deletion(record)
        if record.count != 2 and (record.count or record.inserts or not record.id.key):
            cause = f"an edge of a graph has 2 vertices, but this has {record.count}"
            raise NotAGraphError(cause, record.line)
        if self.window:
            self.slide(record)
        if record.id.key and self.settled_by_id(record):
            return 0
        if is_loop(record.words):
            return skip(self, record, LOOP, "is a loop", False)
        return self.insert(record) if record.inserts else self.delete(record)

    cdef bint settled_by_id(self, Record* record) except -1:
        cdef Entry* named = find_id(self, &record.id)
        if named == NULL:
            if not record.inserts:
                skip(self, record, ABSENT, "is not live", True)
            return not record.inserts
        cdef uint32_t u = named.value >> 32, v = <uint32_t>named.value
        if not record.count:
            self.remove(probe(&self.live, pair(u, v)), u, v, record.line)
            return True
        if pair(u, v) != pair(find_vertex(self, record.words), find_vertex(self, record.words + 1)):
            refuse_id(self, record, (u, v))
        return False

    cdef inline int insert(self, Record* record) except -1:
        cdef uint64_t u = vertex_of(self, record.words), v = vertex_of(self, record.words + 1)
        cdef Entry* entry = probe(&self.live, pair(u, v))
        if entry.key:
            if entry.value and record.id.key and find_id(self, &record.id) == NULL:
                self.has_parallel_ids = True
            return skip(self, record, REPEATED, "is already in the graph", False)
        fill(&self.live, entry, pair(u, v), give_id(self, &record.id, u << 32 | v))
        return self.emit(True, u, v, record.line)

    cdef inline int delete(self, Record* record) except -1:
        cdef int64_t u = find_vertex(self, record.words), v = find_vertex(self, record.words + 1)
        cdef Entry* entry = probe(&self.live, pair(u, v))
        if u < 0 or v < 0 or not entry.key:
            return skip(self, record, ABSENT, "is not in the graph", False)
        return self.remove(entry, u, v, record.line)

    cdef inline int remove(self, Entry* entry, uint32_t u, uint32_t v, int64_t line) except -1:
        drop_id(self, entry.value)
        erase(&self.live, entry)
        return self.emit(False, u, v, line)

    cdef int slide(self, Record* record) except -1:
        """An edge is live while any of its records is. A loop is a record without an edge."""
        cdef uint64_t edge = 0, u
        cdef Entry* entry
        if not is_loop(record.words):
            u = vertex_of(self, record.words)
            edge = pair(u, vertex_of(self, record.words + 1))
            entry = probe(&self.copies, edge)
            if entry.key:
                entry.value += 1
            else:
                fill(&self.copies, entry, edge, 1)
        self.recent.push_back(edge)
        if self.recent.size() <= self.window:
            return 0
        if self.window > 8:
            prefetch(home_of(&self.copies, self.recent[8]))
            prefetch(home_of(&self.live, self.recent[8]))
        edge = self.recent.front()
        self.recent.pop_front()
        if edge:
            entry = probe(&self.copies, edge)
            entry.value -= 1
            if not entry.value:
                erase(&self.copies, entry)
                self.remove(probe(&self.live, edge), edge >> 32, <uint32_t>edge, record.line)
        return 0

    cdef inline int emit(self, bint inserts, uint32_t u, uint32_t v, int64_t line) except -1:
        begin_update(self, inserts, line)
        self.cells.push_back(u)
        self.cells.push_back(v)
        return 0


# Hypergraphs. A live edge has a place in `edges`, which is used again when it is deleted.

cdef enum:
    NEAR = 4

cdef struct Edge:
    uint64_t id
    uint64_t digest
    uint32_t number
    uint32_t rank
    uint32_t older  # in the ring of the edges with this digest
    uint32_t younger
    uint32_t near[NEAR]  # its vertices, unless there are more; then near[0] is a place in `far`


@cython.final
cdef class HypergraphTidier(Tidier):
    """Keeps repeats as parallel edges, and a loop as an edge of rank 1. Skips absent edges."""

    cdef vector[Edge] edges
    cdef vector[vector[uint32_t]] far
    cdef vector[uint32_t] unused, unused_far
    cdef Table oldest  # for the digest of some vertices, the oldest edge that has it
    cdef deque[uint32_t] recent  # the window
    cdef vector[uint32_t] members  # of the record at hand, sorted
    cdef uint32_t count

    def __cinit__(self):
        open_table(&self.oldest, 16)

    def __dealloc__(self):
        free(self.oldest.entries)

    cdef void foresee(self, Record* record) noexcept:
        cdef uint64_t digest = 0
        cdef size_t i
        for i in range(record.count):
            digest += mix(find_vertex(self, record.words + i) + 1)
        prefetch(home_of(&self.oldest, digest | 1))
        prefetch(home_of(&self.oldest, digest | 1) + 2)
        if record.id.key:
            prefetch(home_of(&self.named, record.id.key))
            prefetch(home_of(&self.named, record.id.key) + 2)

    cdef int take(self, Record* record) except -1:
        cdef size_t i
        if self.window and not record.inserts:
            refuse_deletion(record)
        if not record.count and (record.inserts or not record.id.key):
            cause = "an edge needs a vertex: an element in no set cannot be covered"
            raise LineError(cause, record.line)
        self.members.clear()
        for i in range(record.count):
            if record.inserts:
                self.members.push_back(vertex_of(self, record.words + i))
            else:  # no edge has -1, which stands for an unknown label
                self.members.push_back(<uint32_t>find_vertex(self, record.words + i))
        sort(self.members.begin(), self.members.end())
        self.members.erase(unique(self.members.begin(), self.members.end()), self.members.end())
        return self.insert(record) if record.inserts else self.delete(record)

    cdef int insert(self, Record* record) except -1:
        cdef size_t rank = self.members.size()
        if rank > self.rank_limit:
            cause = f"this edge has {rank:,} vertices, but the rank is {self.rank_limit:,}"
            raise LineError(cause, record.line)
        if self.count == INT32_MAX:
            raise LineError(f"a hypergraph may have at most {self.count:,} insertions", record.line)
        if self.window and self.recent.size() == self.window:
            self.remove(self.recent.front(), record.line)
            self.recent.pop_front()
        if find_id(self, &record.id) != NULL:
            refuse_id(self, record, ())
        cdef uint32_t e = self.new_edge()
        self.edges[e].id = give_id(self, &record.id, e)
        self.join_ring(e)
        if self.window:
            self.recent.push_back(e)
        self.rank = max(self.rank, rank)
        return self.emit(True, e, record.line)

    cdef int delete(self, Record* record) except -1:
        cdef Entry* named = find_id(self, &record.id)
        cdef int64_t e = -1
        if named != NULL:
            e = named.value
            if record.count and not self.has_members(e):
                refuse_id(self, record, [self.members_of(e)[i] for i in range(self.edges[e].rank)])
        elif not record.id.key:
            e = self.oldest_copy()
        if e < 0:
            return skip(self, record, ABSENT, "is not live", record.id.key != 0)
        return self.remove(e, record.line)

    cdef int remove(self, uint32_t e, int64_t line) except -1:
        cdef Edge* edge = &self.edges[e]
        cdef Entry* entry = probe(&self.oldest, edge.digest)
        self.emit(False, e, line)
        drop_id(self, edge.id)
        if edge.younger == e:
            erase(&self.oldest, entry)
        elif entry.value == e:
            entry.value = edge.younger
        self.edges[edge.older].younger = edge.younger
        self.edges[edge.younger].older = edge.older
        self.unused.push_back(e)
        if edge.rank > NEAR:
            self.far[edge.near[0]].clear()
            self.unused_far.push_back(edge.near[0])
        return 0

    cdef int64_t new_edge(self) except -1:
        if self.unused.empty():
            self.unused.push_back(self.edges.size())
            self.edges.resize(self.edges.size() + 1)
        cdef uint32_t i, e = self.unused.back()
        cdef Edge* edge = &self.edges[e]
        self.unused.pop_back()
        edge.number, edge.rank, edge.digest = self.count, self.members.size(), self.digest()
        self.count += 1
        if edge.rank <= NEAR:
            for i in range(edge.rank):
                edge.near[i] = self.members[i]
            return e
        if self.unused_far.empty():
            self.unused_far.push_back(self.far.size())
            self.far.resize(self.far.size() + 1)
        edge.near[0] = self.unused_far.back()
        self.unused_far.pop_back()
        self.far[edge.near[0]].swap(self.members)
        return e

    cdef int join_ring(self, uint32_t e) except -1:
        cdef Edge* edge = &self.edges[e]
        cdef Entry* entry = probe(&self.oldest, edge.digest)
        if not entry.key:
            edge.older = edge.younger = e
            return fill(&self.oldest, entry, edge.digest, e)
        edge.younger, edge.older = entry.value, self.edges[entry.value].older
        self.edges[edge.older].younger = e
        self.edges[edge.younger].older = e
        return 0

    cdef int64_t oldest_copy(self) noexcept:
        cdef Entry* entry = probe(&self.oldest, self.digest())
        cdef uint32_t e = entry.value
        if not entry.key:
            return -1
        while not self.has_members(e):
            e = self.edges[e].younger
            if e == entry.value:
                return -1
        return e

    cdef inline uint64_t digest(self) noexcept:
        cdef uint64_t total = 0, v
        for v in self.members:
            total += mix(v + 1)
        return total | 1

    cdef inline uint32_t* members_of(self, uint32_t e) noexcept:
        cdef Edge* edge = &self.edges[e]
        return &edge.near[0] if edge.rank <= NEAR else self.far[edge.near[0]].data()

    cdef inline bint has_members(self, uint32_t e) noexcept:
        cdef size_t rank = self.members.size()
        return self.edges[e].rank == rank and not memcmp(
            self.members_of(e), self.members.data(), 4 * rank
        )

    cdef int emit(self, bint inserts, uint32_t e, int64_t line) except -1:
        cdef uint32_t* members = self.members_of(e)
        cdef uint32_t i
        begin_update(self, inserts, line)
        self.cells.push_back(self.edges[e].number)
        self.cells.push_back(self.edges[e].rank)
        for i in range(self.edges[e].rank):
            self.cells.push_back(members[i])
        return 0
