cdef class Fiber:
    cdef object greenlet
    cdef object switch
    cdef object caller

    cdef int resume(self) except -1


cdef int suspend() except -1
