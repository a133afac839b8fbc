"""A Spack recipe for this clone. It has not been run; docs/installing.md says how to use it."""
from pathlib import Path

from spack.package import CMakePackage, depends_on, variant, version


class Timeschur(CMakePackage):  # type: ignore[misc]
    """Solves ODEs, DAEs and discretized PDEs in parallel in time, on Trilinos."""

    git = Path(__file__).resolve().parents[4].as_uri()

    version("main", branch="main")

    variant("driver", default=True, description="Build the timeschur program")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.23:", type="build")
    depends_on("mpi")
    depends_on("xsimd")
    depends_on("libyaml")
    depends_on("pugixml@1.11:")
    depends_on("iconv")
    depends_on("zlib-api")
    depends_on("trilinos@13.2: +mpi +amesos2 +anasazi +belos +ifpack2 +nox +rol +sacado "
               "+stratimikos +thyra +tpetra")
    depends_on("nlohmann-json", when="+driver")

    def cmake_args(self) -> list[str]:
        # Spack's compiler wrapper sets the instruction set, and it has a cache of its own.
        return [self.define_from_variant("TimeSchur_ENABLE_DRIVER", "driver"),
                self.define("TimeSchur_ENABLE_TESTS", False),
                self.define("TimeSchur_ENABLE_EXAMPLES", False),
                self.define("TimeSchur_ENABLE_BENCHMARKS", False),
                self.define("CMAKE_CXX_COMPILER_LAUNCHER", "")]
