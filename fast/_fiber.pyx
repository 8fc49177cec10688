"""The twin of dynoracle.reference._fiber: a call that keeps its C stack while it is suspended."""

import greenlet

cdef object getcurrent = greenlet.getcurrent


cdef class Fiber:
    """Runs `task`, which must not refer to the fiber: then dropping the fiber unwinds the task."""

    def __init__(self, task):
        self.greenlet = greenlet.greenlet(task)
        self.switch = self.greenlet.switch

    cdef int resume(self) except -1:
        """Run until the task suspends. If it raises, so does this."""
        caller = getcurrent()
        if caller is not self.caller:
            self.greenlet.parent = self.caller = caller
        self.switch()
        return 0


cdef int suspend() except -1:
    """Return from the `resume` that started or continued the running task."""
    caller = getcurrent().parent
    caller.switch()
    return 0
