"""Configures against stand-ins for installations that this machine does not have."""
import subprocess

from projects import CACHE, CMAKE, ROOT, ProjectTest

# As in Trilinos 14.4 and later on an external Kokkos, which is then no component.
TRILINOS = """
set(Trilinos_VERSION 15.0)
if("Kokkos" IN_LIST Trilinos_FIND_COMPONENTS)
  set(Trilinos_FOUND FALSE)
  return()
endif()
add_library(Kokkos::kokkos INTERFACE IMPORTED)
foreach(package IN LISTS Trilinos_FIND_COMPONENTS)
  add_library(${package}::all_libs INTERFACE IMPORTED)
endforeach()
"""


class Configuring(ProjectTest):
    def configure(self, name, *options, trilinos=""):
        """A project that adds TimeSchur. Gives what CMake printed."""
        folder = self.work / name
        folder.mkdir()
        (folder / "TrilinosConfig.cmake").write_text(TRILINOS + trilinos)
        (folder / "CMakeLists.txt").write_text(
            "cmake_minimum_required(VERSION 3.23)\nproject(user CXX)\n"
            f'add_subdirectory("{ROOT}" timeschur)\n'
            "get_target_property(launcher timeschur_kernels CXX_COMPILER_LAUNCHER)\n"
            'message(STATUS "launcher: ${launcher}")\n')
        done = subprocess.run(
            [CMAKE, "-S", folder, "-B", folder / "build", "-G", CACHE["CMAKE_GENERATOR"],
             f"-DCMAKE_CXX_COMPILER={CACHE['CMAKE_CXX_COMPILER']}", f"-DTrilinos_DIR={folder}",
             "-DTimeSchur_CCACHE=a-ccache", *options], text=True, capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        return " ".join((done.stdout + done.stderr).split())

    def test_an_external_kokkos_serves_and_a_missing_build_type_is_warned_of(self):
        printed = self.configure("external")
        self.assertIn("-DCMAKE_BUILD_TYPE=Release", printed)
        self.assertIn("a-ccache", printed)

    def test_no_ccache_comes_between_kokkos_and_its_compiler(self):
        printed = self.configure("cuda", "-DCMAKE_BUILD_TYPE=Debug",
                                 trilinos="set(Kokkos_DEVICES SERIAL CUDA)")
        self.assertNotIn("a-ccache", printed)
        self.assertNotIn("no build type", printed)
