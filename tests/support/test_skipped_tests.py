"""Runs run_ctest on a small project whose tests pass, skip and fail in each of the known ways."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

SKIPPING_MODULE = """
import unittest
class Partly(unittest.TestCase):
    def test_runs(self): pass
    @unittest.skip("needs a schema")
    def test_skips(self): pass
"""
PROJECT = """
add_test(passes true)
add_test(fails false)
add_test(python /usr/bin/python3 -B -m unittest -v partly)
add_test(google printf "a_test.cpp:7: Skipped\\nneeds captures\\n")
add_test(tap echo "ok 1 - flow # SKIP needs a package")
add_test(code sh -c "exit 77")
set_tests_properties(code PROPERTIES SKIP_RETURN_CODE 77)
add_test(disabled true)
set_tests_properties(disabled PROPERTIES DISABLED ON)
"""
REASONS = {"python": "needs a schema", "google": "needs captures", "tap": "needs a package",
           "code": "no reason given", "disabled": "no reason given"}


def run_ctest(pattern: str, strict: bool) -> subprocess.CompletedProcess[str]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "CTestTestfile.cmake").write_text(PROJECT)
        Path(folder, "partly.py").write_text(SKIPPING_MODULE)
        script = Path(__file__).with_name("ctest.sh")
        return subprocess.run(["bash", "-c", 'source "$0" && run_ctest "$@"', script, folder, "-R", pattern],
                              env={**os.environ, "RATECOUNT_NO_SKIPS": "1" if strict else ""},
                              capture_output=True, text=True)


class SkippedTests(unittest.TestCase):
    def test_each_kind_of_skip_is_listed_and_fails_only_a_strict_run(self) -> None:
        for name, reason in REASONS.items():
            for strict in (False, True):
                with self.subTest(name=name, strict=strict):
                    done = run_ctest(f"passes|{name}", strict)
                    self.assertIn(f"  {name}: {reason}\n", done.stdout)
                    self.assertEqual(done.returncode, int(strict))

    def test_a_run_without_skips_keeps_its_own_result(self) -> None:
        self.assertEqual(run_ctest("passes", True).returncode, 0)
        self.assertNotEqual(run_ctest("fails", False).returncode, 0)
