"""Compilation of kernels with numba, cached by content so that a stale kernel cannot run.

numba's own cache misses a change in a callee in another file. Here the key is a digest of the kernel's module and of
every module of this package that it imports, directly or not. The cache is in the user's cache folder, so a read-only
installation works.
"""

import contextlib
import hashlib
import logging
import os
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, sigutils
from numba.core.ccallback import CFunc

Function = TypeVar("Function", bound=Callable[..., Any])

_IMPORT = re.compile(r"^from (uav_mission_planner[\w.]*) import (?:\(([^)]*)\)|(.*))", re.MULTILINE)
_ROOT = Path(__file__).parent.parent


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It releases the GIL and may allocate arrays."""
    return _compile(function)


def inner(function: Function) -> Function:
    """Compile a function that only other compiled functions call.

    It cannot allocate or return arrays, nor assign to slices. In exchange it counts no references, which would
    otherwise cost more than the arithmetic, and it compiles sooner.
    """
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """Like `inner`, for a few lines in a hot loop: passing tuples of arrays would cost more than the body."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)


def callback(function: Callable[..., Any], signature: Any) -> Any:
    """Compile a function, now, to a C function. Its `address` is valid as long as the result is kept."""
    compiled: Any = CFunc(function, sigutils.normalize_signature(signature), {}, {"error_model": "numpy"})
    compiled._cache = _ContentCache(function)
    compiled.compile()
    return compiled


def source_digest(path: Path, root: Path = _ROOT) -> str:
    """A digest of a module and of all that it imports from the package under `root`."""
    sources: dict[Path, str] = {}
    pending = [path]
    while pending:
        current = pending.pop()
        if current not in sources:
            sources[current], imported = _read_module(current, root)
            pending += imported
    return hashlib.sha256("".join(sorted(sources.values())).encode()).hexdigest()[:20]


@cache
def _read_module(path: Path, root: Path) -> tuple[str, list[Path]]:
    text = path.read_text(encoding="utf-8")
    candidates = []
    for module, bracketed, plain in _IMPORT.findall(text):
        base = root.joinpath(*module.split("."))
        candidates += [base.with_suffix(".py"), base / "__init__.py"]
        if base.is_dir():
            candidates += [base / f"{name}.py" for name in re.findall(r"\w+", bracketed or plain)]
    return hashlib.sha256(text.encode()).hexdigest(), [file for file in candidates if file.is_file()]


@cache
def _cache_folder(module: str, source: str) -> str:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    toolchain = f"{sys.implementation.cache_tag}-numba-{numba.__version__}"
    return os.path.join(home, "uav_mission_planner", toolchain, f"{module}-{source_digest(Path(source))}")


@cache
def _announce_compile() -> None:
    logging.getLogger(__package__).warning("Compiling the planner for this machine. This takes a minute or two, once.")


class _ContentLocator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any], source: str) -> None:
        self._function, self._py_file = function, source

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "_ContentLocator":
        return cls(function, source)

    def get_cache_path(self) -> str:
        return _cache_folder(self._function.__module__, self._py_file)

    def get_source_stamp(self) -> str:
        return os.path.basename(self.get_cache_path())

    def get_disambiguator(self) -> str:
        return str(self._function.__code__.co_firstlineno)


class _ContentCacheImpl(caching.CompileResultCacheImpl):
    _locator_classes = (_ContentLocator,)


class _ContentCache(caching.FunctionCache):
    """A cache that is missing, damaged or unwritable costs a compile and nothing else."""

    _impl_class = _ContentCacheImpl

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            loaded = super().load_overload(signature, context)
        except Exception:
            loaded = None
            with contextlib.suppress(OSError):
                self.flush()
        if loaded is None:
            _announce_compile()
        return loaded

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, result)


def _compile(function: Function, **options: bool) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    if not numba.config.DISABLE_JIT:
        dispatcher._cache = _ContentCache(function)
    return cast(Function, dispatcher)
