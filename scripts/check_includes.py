#!/usr/bin/env python3
"""Refuses folders that include each other, and headers that are not included by their path.

Usage: scripts/check_includes.py [ROOT]...

A root is a folder that includes start from: by default each package's src, and the driver's. Every
folder in a root is one node of the graph, with its subfolders. So is each file in a root, since the
public headers there are used from below and implemented from above.
"""
import graphlib
import re
import sys
from pathlib import Path

INCLUDE = re.compile(r'^\s*#\s*include\s+"([^"]+\.hpp)"', re.MULTILINE)


def node_of(file: Path, root: Path) -> str:
    return str(root / file.relative_to(root).parts[0])


def findings(roots: list[Path]) -> list[str]:
    found = []
    edges: dict[str, dict[str, str]] = {}
    for root in roots:
        for file in sorted(root.rglob("*.[ch]pp")):
            source = node_of(file, root)
            for name in INCLUDE.findall(file.read_text()):
                homes = [home for home in roots if (home / name).is_file()]
                if not homes or ".." in name:
                    found.append(f'{file}: include "{name}" by its path from a root')
                elif (target := node_of(homes[0] / name, homes[0])) != source:
                    edges.setdefault(source, {}).setdefault(target, f"{file} includes {name}")
    try:
        graphlib.TopologicalSorter(edges).prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        found.append("These includes form a cycle:")
        found += ["  " + edges[source][target] for source, target in zip(cycle, cycle[1:])]
    return found


def main() -> int:
    project = Path(__file__).resolve().parent.parent
    roots = [Path(name) for name in sys.argv[1:]]
    found = findings(roots or [*sorted(project.glob("packages/*/src")), project / "src"])
    for line in found:
        print(line)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
