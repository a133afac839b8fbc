"""Compiles every kernel of a GPU with nvcc, which needs neither a GPU nor a Kokkos with CUDA.

Usage: compile_kernels.py NVCC HOST_COMPILER INCLUDE_DIR...

A kernel that calls a function of the host's is an error.
"""
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
# All that the kernels and Sacado take from Kokkos.
MACROS = """#pragma once
#define KOKKOS_FUNCTION __host__ __device__
#define KOKKOS_INLINE_FUNCTION __host__ __device__ inline
#define KOKKOS_FORCEINLINE_FUNCTION __host__ __device__ __forceinline__
#define KOKKOS_DEFAULTED_FUNCTION inline
"""


def main() -> int:
    nvcc, compiler, *includes = sys.argv[1:]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for header in (header for root in includes for header in Path(root).glob("Sacado*")):
            shutil.copy(header, folder)
        shutil.copy(ROOT / "cmake/Sacado_config.h.in", folder / "Sacado_config.h")
        (folder / "Kokkos_Macros.hpp").write_text(MACROS)
        status = subprocess.call(
            [nvcc, "-ccbin", compiler, "-std=c++17", "--ptx", "--Werror", "all-warnings",
             "-isystem", name, f"-I{ROOT}/packages/kernels/src", "-x", "cu",
             str(HERE / "NvccSpace.cpp"), "-o", str(folder / "kernels.ptx")])
        if status != 0:
            return status
        code = (folder / "kernels.ptx").read_text()
    entries = [line for line in code.splitlines() if ".entry" in line]
    missing = [kernel for kernel in ("RadauPair", "ExplicitPair", "CoupledStep", "DiagonalStep",
                                     "Multistep", "ExplicitStep", "MarchKernel", "JudgeSegments")
               if not any(kernel in entry for entry in entries)]
    print(f"{len(entries)} kernels; missing: {missing}")
    return 1 if missing else 0


if __name__ == "__main__":
    sys.exit(main())
