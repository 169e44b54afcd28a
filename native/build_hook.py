"""Builds the kernel into the extension module `goldsmith.kernel._native`.

Hatchling runs the hook for wheels and editable installs. Run as a script, this file rebuilds the
checkout's own extension, compiling only what changed. CC, CFLAGS and LDFLAGS are honoured.
"""

import compileall
import hashlib
import io
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

from cffi import FFI
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

NATIVE = Path(__file__).resolve().parent
EXTENSION = f"goldsmith/kernel/_native{sysconfig.get_config_var('EXT_SUFFIX')}"
# cffi's binding keeps to Python's stable ABI, so one wheel serves every release from the oldest.
PORTABLE_EXTENSION = "goldsmith/kernel/_native.abi3.so"
OLDEST_PYTHON = "cp311"

# No fused multiply-add, so that groups rank the same on every processor.
COMPILE_FLAGS = ["-std=c11", "-O2", "-fPIC", "-pthread", "-fvisibility=hidden", "-ffp-contract=off"]
SHARED = ["-bundle", "-undefined", "dynamic_lookup"] if sys.platform == "darwin" else ["-shared"]


def _words(variable: str, default: str = "") -> list[str]:
    return shlex.split(os.environ.get(variable) or default)


def _compiler() -> list[str]:
    """On macOS, cibuildwheel names the processor to build for in ARCHFLAGS."""
    return [*_words("CC", "cc"), *_words("ARCHFLAGS")]


def _kernel_files(pattern: str) -> list[Path]:
    return sorted(p for p in NATIVE.rglob(pattern) if not p.is_relative_to(NATIVE / "tests"))


def _write_binding(path: Path) -> None:
    ffi = FFI()
    # These come first, since the others use their types.
    first = {"goldsmith.h": 0, "typist.h": 1}
    headers = sorted(_kernel_files("*.h"), key=lambda path: first.get(path.name, len(first)))
    includes = ""
    for header in headers:
        _, marked, rest = header.read_text(encoding="utf-8").partition("\n/* cffi: begin */\n")
        if marked:
            ffi.cdef(rest.split("\n/* cffi: end */\n")[0])
            includes += f'#include "{header.relative_to(NATIVE).as_posix()}"\n'
    ffi.cdef('extern "Python" bool gs_python_allows(size_t);')  # in kernel/memory.py
    ffi.cdef('extern "Python" bool gs_python_answers(void *, gs_type_query *);')  # kernel/typist.py
    ffi.set_source("goldsmith.kernel._native", includes)
    with redirect_stdout(io.StringIO()):
        ffi.emit_c_code(str(path))


def _compile(source: Path, headers: bytes, objects: Path) -> Path:
    """An object is named after all that went into it, so one that exists is current."""
    command = [*_compiler(), *COMPILE_FLAGS, *_words("CFLAGS"), f"-I{NATIVE}"]
    command += [f"-I{sysconfig.get_path('include')}", "-c", str(source)]
    digest = hashlib.sha256(repr(command).encode() + headers + source.read_bytes())
    target = objects / f"{source.stem}-{digest.hexdigest()[:16]}.o"
    if not target.exists():
        subprocess.run([*command, "-o", target], check=True)
    return target


def build(target: Path, objects: Path) -> None:
    """Links the extension at `target`, reusing the object files under `objects`."""
    objects.mkdir(parents=True, exist_ok=True)
    binding = objects / "binding.c"
    _write_binding(binding)
    headers = b"".join(path.read_bytes() for path in _kernel_files("*.h") + _kernel_files("*.inc"))
    sources = [binding, *_kernel_files("*.c")]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        compiled = list(pool.map(lambda source: _compile(source, headers, objects), sources))
    for stale in set(objects.glob("*.o")) - set(compiled):
        stale.unlink()

    # A rename leaves the old file intact for any process that has it loaded.
    linked = objects / "linked.so"
    command = [*_compiler(), *SHARED, "-pthread", *_words("LDFLAGS")]
    subprocess.run([*command, *compiled, "-lm", "-o", linked], check=True)
    target.parent.mkdir(parents=True, exist_ok=True)
    linked.replace(target)


def build_in_checkout() -> None:
    build(NATIVE.parent / "service" / EXTENSION, NATIVE.parent / "build" / "kernel")
    # pip does so for what it installs, but not for a checkout. It halves the time of imports.
    compileall.compile_dir(NATIVE.parent / "service", quiet=2)


class KernelHook(BuildHookInterface):  # type: ignore[type-arg]
    _scratch: Path | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if sys.platform == "win32":
            raise RuntimeError(
                "Goldsmith runs on Linux and macOS. On Windows, use WSL or the container image; "
                "the client in clients/python installs by itself"
            )
        compiler = _words("CC", "cc")[0]
        if shutil.which(compiler) is None:
            raise RuntimeError(f"Goldsmith needs a C compiler: install `{compiler}`, or set CC")
        if version == "editable":
            build_in_checkout()
            return
        self._scratch = Path(tempfile.mkdtemp(prefix="goldsmith-build-"))
        build(self._scratch / PORTABLE_EXTENSION, self._scratch / "objects")
        build_data["force_include"] |= {
            str(self._scratch / PORTABLE_EXTENSION): PORTABLE_EXTENSION,
            str(NATIVE.parent / "protos" / "goldsmith"): "goldsmith_client/protos/goldsmith",
        }
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data.update(pure_python=False, tag=f"{OLDEST_PYTHON}-abi3-{platform}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._scratch is not None:
            shutil.rmtree(self._scratch)


if __name__ == "__main__":
    try:
        build_in_checkout()
    except subprocess.CalledProcessError as failure:
        sys.exit(failure.returncode)  # the compiler has said why
