"""Lists the skipped tests in CTest's JUnit report. Usage: skipped_tests.py REPORT.xml

It exits with 1 if there are any and RATECOUNT_NO_SKIPS is set.
"""
import os
import re
import sys
from xml.etree import ElementTree

# How GoogleTest, unittest and TAP (as from Node.js) report a skip, with its reason as the only group.
SKIP = re.compile(r": Skipped\n(.*)|\.\.\. skipped ['\"](.*)['\"]$|^ *ok .*# SKIP\b ?(.*)", re.MULTILINE)


def skipped_tests(report: str) -> dict[str, str]:
    """The reason by the test's name. A test that passed is included if it skipped a part of itself."""
    skipped = {}
    for case in ElementTree.parse(report).iter("testcase"):
        reasons = {"".join(groups) for groups in SKIP.findall(case.findtext("system-out", ""))}
        if reasons or case.get("status") in ("notrun", "disabled"):
            skipped[case.get("name", "")] = "; ".join(sorted(reasons)) or "no reason given"
    return skipped


def main() -> int:
    skipped = skipped_tests(sys.argv[1])
    if not skipped:
        return 0
    print(f"\nThese {len(skipped)} tests were SKIPPED, in whole or in part. What they check is unchecked:")
    for name, reason in sorted(skipped.items()):
        print(f"  {name}: {reason}")
    if not os.environ.get("RATECOUNT_NO_SKIPS"):
        return 0
    print("That is a failure, because RATECOUNT_NO_SKIPS is set. Give the tests what they need.")
    return 1


if __name__ == "__main__":
    sys.exit(main())
