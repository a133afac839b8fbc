"""The command line that the benchmarks and the paper's experiments share."""
import argparse
import os
import platform
import re
import subprocess
import sys
from pathlib import Path
from typing import Callable, Mapping

from .context import ROOT, Context, Failed, Skipped
from .markdown import replace_block, without_targets

Section = Callable[[Context], str]


def describe_machine(context: Context) -> str:
    cpu = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    model = re.search(r"model name\s*: (.*)", cpu)
    flags = {"avx512f": "AVX-512", "avx2": "AVX2"}
    vectors = [name for flag, name in flags.items() if flag in cpu.split()][:1]
    setting = context.cmake_setting
    compiler = subprocess.check_output([setting("CMAKE_CXX_COMPILER"), "--version"], text=True)
    native = " -march=native" if setting("TimeSchur_ENABLE_NATIVE") == "ON" else ""
    return ", ".join([model[1] if model else platform.machine(), f"{os.cpu_count()} cores",
                      *vectors, compiler.splitlines()[0], setting("CMAKE_BUILD_TYPE") + native])


def parse(description: str, sections: Mapping[str, Section], page: str) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"all by default: {', '.join(sections)}")
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the build directory")
    parser.add_argument("--mpiexec", default="mpiexec", help="the MPI launcher")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--write", action="store_true",
                      help=f"rewrite the tables of {page} and their plots, which otherwise go to "
                           "figures/ in the build directory")
    mode.add_argument("--quick", action="store_true", help="only check answers, at tiny sizes")
    options = parser.parse_args()
    for name in set(options.sections) - set(sections):
        parser.error(f"there is no section {name}; choose from {', '.join(sections)}")
    return options


def main(description: str, sections: Mapping[str, Section], page: str) -> None:
    """Runs the sections, also those after one that fails, and exits with 1 if any did."""
    options = parse(description, sections, page)
    figures = (ROOT / "docs" if options.write else options.build) / "figures"
    context = Context(options.build.resolve(), options.mpiexec, options.quick, figures)
    script = Path(sys.argv[0]).resolve().relative_to(ROOT)
    failed = []
    for name in options.sections or sections:
        print(f"## {name}\n", flush=True)
        try:
            text = sections[name](context)
            print("The answers agree." if options.quick else text, end="\n\n", flush=True)
            if options.write:
                stamp = f"<sub>`{script} {name}` on {describe_machine(context)}.</sub>"
                replace_block(ROOT / page, name, f"{without_targets(text)}\n\n{stamp}")
        except Skipped as reason:
            print(f"Skipped: {reason}.\n", flush=True)
        except Failed as reason:
            print(f"Failed: {reason}\n", file=sys.stderr, flush=True)
            failed.append(name)
    if failed:
        sys.exit(f"Failed sections: {', '.join(failed)}")
