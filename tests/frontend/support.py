"""What the tests of the front end share. CTest sets the PROUST_* variables."""

import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
BIN = Path(os.environ.get("PROUST_BIN_DIR", ROOT / "build/bin"))
CXX = shlex.split(os.environ.get("PROUST_TEST_CXX", "c++"))
WARNINGS = ["-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Werror"]
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]

Result = subprocess.CompletedProcess[str]


class ScratchTest(unittest.TestCase):
    """Each test runs in a folder of its own, with the built programs first on PATH."""

    maxDiff = None

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.environment = {**os.environ, "PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}

    def write(self, name: str, text: str) -> None:
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)

    def attempt(self, *command: str | Path) -> Result:
        return subprocess.run(command, cwd=self.folder, env=self.environment, text=True, errors="replace",
                              stdin=subprocess.DEVNULL, capture_output=True, check=False)

    def succeed(self, *command: str | Path) -> str:
        result = self.attempt(*command)
        self.assertEqual(result.returncode, 0, f"{command}\n{result.stdout[-6000:]}\n{result.stderr[:6000]}")
        return result.stdout

    def compile(self, source: str | Path, options: list[str], compiler: list[str] | None = None) -> None:
        self.succeed(*(compiler or CXX), "-std=c++20", "-pthread", "-I", ROOT / "runtime/include", "-I", ".",
                     *options, source, "-o", "program")

    def generate(self, header: Path, frontend: Path = BIN / "proust-frontend") -> None:
        """Writes the object, under one lock, and test.cpp."""
        self.environment |= {"PROUST_FRONTEND": str(HERE / "one_lock.py"), "PROUST_REAL_FRONTEND": str(frontend)}
        self.succeed("proust-synth", header, "--keep-table", "--M", "1", "--timeout", "600", "-q", "--emit", "object",
                     "-o", f"{header.stem}_tx.hpp")
        self.succeed("proust-synth", header, "--emit", "test", "-o", "test.cpp")
