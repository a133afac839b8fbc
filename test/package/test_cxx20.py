"""What a C++20 build with Trilinos 13 needs, checked without compiling one."""
import json
import re

from projects import BUILD, CACHE, ROOT, ProjectTest, configure, run

VALIDATORS = "/Teuchos_StandardParameterEntryValidators.hpp"


def objects_that_include(header):
    listing = run(CACHE["CMAKE_MAKE_PROGRAM"], "-n", "-t", "deps", cwd=BUILD)
    return {record.split(":")[0] for record in listing.split("\n\n") if header in record}


class Cxx20(ProjectTest):
    def test_exactly_the_sources_that_include_the_validators_stay_cxx17(self):
        configure(ROOT, self.work, "-DCMAKE_CXX_STANDARD=20", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
                  f"-DTrilinos_DIR={CACHE['Trilinos_DIR']}")
        standards = {}
        for entry in json.loads((self.work / "compile_commands.json").read_text()):
            [output] = re.findall(r" -o (\S+)", entry["command"])
            if (BUILD / output).exists():
                standards[output] = re.findall(r"-std=c\+\+(\w+)", entry["command"])[-1]

        includers = objects_that_include(VALIDATORS) & standards.keys()
        self.assertTrue(includers)
        self.assertEqual({output for output in standards if standards[output] == "17"}, includers)
