"""icontract's decorators, switched on for good: by default `python -O` would remove them.

A condition raises Violation itself, so that the error carries the predicate's witness.
icontract skips the contracts of a call that is nested in a call of the same function, so no
procedure of a reference may be recursive.
"""

from functools import partial

import icontract

require = partial(icontract.require, enabled=True)
ensure = partial(icontract.ensure, enabled=True)
snapshot = partial(icontract.snapshot, enabled=True)
