"""Under a limit on memory, load NumPy only if there is room for it.

NumPy loads OpenBLAS, which ends the process with status 1 when it is refused memory. That would read as a
check that failed. Work that needs no NumPy never meets this guard, and runs under much lower limits.
"""

import mmap
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

# What NumPy 2.4 takes on Linux, with OpenBLAS's working buffer, and a tenth to spare.
_ADDRESSES = 128 * 2**20  # counted by ulimit -v
_DATA = 80 * 2**20  # counted by ulimit -d


class NumPyGuard:
    """An entry of ``sys.meta_path``. It raises ``MemoryError`` in place of an import that would not fit."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name != "numpy":
            return None
        _require_room()
        spec = PathFinder.find_spec(name)
        if spec is None or spec.loader is None:
            return None
        execute = spec.loader.exec_module

        def execute_and_reserve(module: ModuleType) -> None:
            execute(module)
            # OpenBLAS takes its buffer at its first call, and keeps it. Later there may be no room.
            module.linalg.inv(module.eye(2))

        spec.loader.exec_module = execute_and_reserve  # type: ignore[method-assign]
        return spec


def _require_room() -> None:
    try:
        mmap.mmap(-1, _ADDRESSES, mmap.MAP_PRIVATE, mmap.PROT_READ).close()
        mmap.mmap(-1, _DATA, mmap.MAP_PRIVATE).close()
    except OSError:
        raise MemoryError("the limit on memory leaves no room for NumPy") from None
