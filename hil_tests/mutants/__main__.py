"""`python -m hil_tests.mutants [--quick] [STATION...]`. It fails if any mutant is left over."""

import sys
from collections import Counter

from controller.station.files import shipped
from hil_tests.mutants.judge import LEFT_OVER, Judge
from hil_tests.support import share_what_never_changes

share_what_never_changes()
left_over = 0
names = [each for each in sys.argv[1:] if each != "--quick"]
for name in names or shipped():
    judge, tally = Judge(name), Counter()
    for pair in judge.locks:
        verdict = judge.verdict(pair, quick="--quick" in sys.argv)
        tally[verdict] += 1
        print(f"{name}: {verdict:10} {' ~ '.join(pair)}", flush=True)
    print(f"{name}, {len(judge.locks)} locks: {dict(tally)}", flush=True)
    left_over += tally[LEFT_OVER]
sys.exit(bool(left_over))
