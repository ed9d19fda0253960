"""check_includes.py passes a sound checkout, and fails one that breaks any of its rules."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOUND = {
    "support/log.h": "#include <stdio.h>",
    "support/log.c": '#include "support/log.h"\n/*\n#include "sts_steppers/loop.h"\n*/',
    "sts_steppers/loop.h": '#include "support/log.h"',
    "sts_steppers/loop.c": '#include "loop.h"\nchar* advice = "call ExtSTS_Reset";',
    "sts_steppers/plan.h": '#include "sts_steppers/loop.h"',
    "coupling_tables/table.h": '#include "sts_steppers/loop.h"',
    "arkode_extsts/include/arkode_extsts/api.h": "int ExtSTS_Run(void);",
    "arkode_extsts/inner.h": "#include <arkode_extsts/api.h>",
    "arkode_extsts/run.c": '#include "coupling_tables/table.h"\nint ExtSTS_Run(void) {}',
    "examples/common/csv.h": "#include <arkode_extsts/api.h>",
    "examples/gpu/main.cpp": '#include "common/csv.h"',
    "test/loop_test.cpp": '#include "sts_steppers/loop.h"\n#include "common/csv.h"',
}

# A file, a line to add to it, and a part of the complaint.
BROKEN = [
    ("support/log.c", '#include "sts_steppers/plan.h"', "support/ may not use sts_steppers/"),
    ("support/new.cpp", '  #  include "../coupling_tables/table.h"', "may not use coupling_tables"),
    ("sts_steppers/new.c", '#include "coupling_tables/table.h"', "may not use coupling_tables/"),
    ("coupling_tables/table.h", "#include <arkode_extsts/api.h>", "may not use arkode_extsts/"),
    ("arkode_extsts/run.c", '#include "common/csv.h"', "may not use examples/"),
    ("examples/gpu/main.cpp", '#include "arkode_extsts/inner.h"', "examples use public headers"),
    ("examples/common/csv.h", "#include <support/log.h>", "examples use public headers"),
    ("arkode_extsts/include/arkode_extsts/api.h", '#include "support/log.h"', "public headers use"),
    ("coupling_tables/new.c", "int\nExtSTSTable_Get(int (*f)(int),\n int i) {}", "ExtSTSTable_Get"),
    ("sts_steppers/loop.c", '#include "sts_steppers/plan.h"', "circle"),
]


def check(files: dict[str, str]) -> subprocess.CompletedProcess[str]:
    with tempfile.TemporaryDirectory() as root:
        for name, text in files.items():
            path = Path(root, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        command = [sys.executable, str(Path(__file__).with_name("check_includes.py")), root]
        return subprocess.run(command, capture_output=True, text=True, check=False)


class CheckIncludes(unittest.TestCase):
    def test_a_sound_checkout_passes(self) -> None:
        result = check(SOUND)
        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_an_empty_folder_fails(self) -> None:
        self.assertIn("no sources", check({}).stderr)

    def test_each_broken_rule_fails(self) -> None:
        for name, line, complaint in BROKEN:
            with self.subTest(name=name, line=line):
                result = check(SOUND | {name: SOUND.get(name, "") + "\n" + line})
                self.assertEqual(result.returncode, 1)
                self.assertIn(complaint, result.stderr)


if __name__ == "__main__":
    unittest.main()
