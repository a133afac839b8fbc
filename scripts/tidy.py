#!/usr/bin/env python3
"""Runs clang-tidy on many sources at a time.

Usage: scripts/tidy.py BUILD_DIR JOBS FILE...

Nearly all of clang-tidy's time goes into the Trilinos headers. So the sources that share a target
and their compiler flags are joined into one unit in BUILD_DIR/lint. They are copied there and not
included, since some checks look at the main file only.

In a unit, as behind a precompiled header, a source sees headers that it does not include. One that
is built with a precompiled header is therefore also parsed by itself, behind only those of the
precompiled headers that it does include. Sources that the build lacks are skipped.
"""
import bisect
import json
import re
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

CONFIGURATION = Path(__file__).resolve().parent.parent / ".clang-tidy"
IGNORE_GCC_FLAGS = ["-Wno-unknown-warning-option", "-Wno-ignored-optimization-argument",
                    "-Qunused-arguments"]
PRECOMPILED_HEADER = re.compile(r" -Winvalid-pch -include (\S*cmake_pch\.hxx)")
UNIT_MEMBER = re.compile(r'^#include "(.+)"$', re.MULTILINE)
# readability-duplicate-include forgets the includes so far when a macro changes.
SEPARATOR = "#undef TIMESCHUR_NEXT_SOURCE\n#define TIMESCHUR_NEXT_SOURCE\n"
COMPILE_ERROR = re.compile(r"^(.+?):\d+:\d+: error: .*\[clang-diagnostic-error\]$", re.MULTILINE)


@dataclass(frozen=True)
class Command:
    target: str
    directory: str
    words: tuple[str, ...]  # the compiler and its flags, less the files
    precompiled: tuple[str, ...]  # the headers, as #include names them


def run(words: list[str], directory: str = ".") -> str:
    """Returns what a failing command printed, and nothing for one that passes."""
    done = subprocess.run(words, cwd=directory, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True, errors="replace")
    if done.returncode == 0:
        return ""
    return (re.sub(r"(?m)^\d+ .* generated\.\n", "", done.stdout)
            or f"{words[0]} ended with status {done.returncode}\n")


def tidy_alone(file: Path, scratch: Path) -> str:
    return run(["clang-tidy-14", "--quiet", "-p", str(scratch), str(file),
                *(f"--extra-arg={flag}" for flag in IGNORE_GCC_FLAGS)])


def tidy_joined(sources: list[Path], command: Command, unit: Path) -> str:
    """The findings of one unit, at their places in the sources."""
    text = ""
    offsets = []
    for source in sources:
        text += SEPARATOR
        offsets.append(text.count("\n"))
        text += source.read_text() + "\n"
    unit.write_text(text)

    def place(match: re.Match[str]) -> str:
        line = int(match[1])
        index = max(bisect.bisect_left(offsets, line) - 1, 0)
        return f"{sources[index]}:{line - offsets[index]}"

    folders = sorted({f"-iquote{source.parent}" for source in sources})
    findings = run(["clang-tidy-14", "--quiet", str(unit), "--", *command.words[1:], *folders,
                    *IGNORE_GCC_FLAGS], command.directory)
    return re.sub(re.escape(str(unit)) + r":(\d+)", place, findings)


def tidy(sources: list[Path], command: Command, unit: Path) -> str:
    """Sources that do not compile beside the others, as when names clash, are linted alone."""
    if len(sources) < 2:
        return "".join(tidy_alone(source, unit.parent) for source in sources)
    findings = tidy_joined(sources, command, unit)
    errors = list(COMPILE_ERROR.finditer(findings))
    if not errors:
        return findings
    print(f"Linting apart, which is slower, because of\n  {errors[0][0]}", flush=True)
    apart = [source for source in sources if any(str(source) == error[1] for error in errors)]
    rest = [source for source in sources if source not in apart]
    # Errors in headers alone do not say which sources clash.
    parts = [[source] for source in apart] + [rest] if apart else [rest[::2], rest[1::2]]
    return "".join(tidy(part, command, unit) for part in parts)


def clang(command: Command, *arguments: str) -> list[str]:
    return ["clang++-14", *command.words[1:], *IGNORE_GCC_FLAGS, "-w", *arguments]


def included_of_precompiled(source: Path, command: Command) -> tuple[str, ...]:
    rule = subprocess.run(clang(command, "-M", str(source)), cwd=command.directory,
                          capture_output=True, text=True, errors="replace").stdout
    return tuple(header for header in command.precompiled
                 if re.search(rf"/{re.escape(header)}\s", rule))


def parse_apart(sources: list[Path], command: Command, header: Path) -> str:
    """Parses each source by itself. Those that share their heavy headers share the work on them."""
    groups: dict[tuple[str, ...], list[Path]] = {}
    for source in sources:
        groups.setdefault(included_of_precompiled(source, command), []).append(source)
    findings = ""
    binary = header.with_suffix(".pch")
    for names, group in groups.items():
        header.write_text("".join(f"#include <{name}>\n" for name in names))
        findings += run(clang(command, "-fpch-instantiate-templates", "-xc++-header", str(header),
                              "-o", str(binary)), command.directory)
        for source in group:
            findings += run(clang(command, "-include-pch", str(binary), "-fsyntax-only",
                                  str(source)), command.directory)
    binary.unlink(missing_ok=True)
    return findings


def precompiled_headers(entry: dict[str, str]) -> tuple[str, ...]:
    option = PRECOMPILED_HEADER.search(entry["command"])
    text = Path(entry["directory"], option[1]).read_text() if option else ""
    return tuple(re.findall(r"#include <(.+)>", text))


def by_source(entries: list[dict[str, str]]) -> list[dict[str, str]]:
    """With an entry for each source of a unit that CMake has made, in place of the unit's."""
    found = []
    for entry in entries:
        unit = entry["file"]
        sources = UNIT_MEMBER.findall(Path(unit).read_text()) if "/Unity/" in unit else [unit]
        found += [{**entry, "file": source, "command": entry["command"].replace(unit, source)}
                  for source in sources]
    return found


def read_commands(build: Path, scratch: Path) -> dict[Path, Command]:
    """Leaves a copy in `scratch`, less GCC's precompiled headers, which Clang cannot read."""
    entries = by_source(json.loads((build / "compile_commands.json").read_text()))
    (scratch / "compile_commands.json").write_text(PRECOMPILED_HEADER.sub("", json.dumps(entries)))
    commands = {}
    for entry in entries:
        words = shlex.split(PRECOMPILED_HEADER.sub("", entry["command"]))
        output = words.index("-o")
        target = words[output + 1].partition(".dir/")[0].rpartition("/")[2]
        commands[Path(entry["file"]).resolve()] = Command(
            target, entry["directory"], tuple(words[:output]), precompiled_headers(entry))
    return commands


def main() -> int:
    build, jobs = Path(sys.argv[1]).resolve(), int(sys.argv[2])
    files = [Path(name).resolve() for name in sys.argv[3:]]
    scratch = build / "lint"
    scratch.mkdir(exist_ok=True)
    shutil.copy(CONFIGURATION, scratch)
    commands = read_commands(build, scratch)

    batches: dict[Command, list[Path]] = {}
    for file in files:
        if file in commands:
            batches.setdefault(commands[file], []).append(file)
        elif file.suffix == ".cpp":
            print(f"clang-tidy skips {file}, which this build does not compile")
    largest_first = sorted(batches.items(), key=lambda batch: -len(batch[1]))

    failed = False
    with ThreadPoolExecutor(jobs) as pool:
        results = []
        for number, (command, sources) in enumerate(largest_first):
            unit = scratch / f"{number}-{command.target}.cpp"
            results.append(pool.submit(tidy, sources, command, unit))
            if command.precompiled and len(sources) > 1:
                results.append(pool.submit(parse_apart, sources, command, unit.with_suffix(".hpp")))
        results += [pool.submit(tidy_alone, file, scratch)
                    for file in files if file not in commands and file.suffix != ".cpp"]
        for result in results:
            findings = result.result()
            print(findings, end="", flush=True)
            failed = failed or bool(findings)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
