"""Reads gcov's JSON, prints the line coverage under a folder, and fails below a percentage."""

import json
import sys
from collections import Counter


def main(folder: str, least: float) -> int:
    # A line in a header, or in a source built for several instruction sets, counts once.
    hits: Counter[tuple[str, int]] = Counter()
    for report in sys.stdin:
        for source in json.loads(report)["files"]:
            if source["file"].startswith(folder):
                for line in source["lines"]:
                    hits[source["file"].removeprefix(folder), line["line_number"]] += line["count"]
    missed = Counter(name for (name, _), count in hits.items() if count == 0)
    for name, count in missed.most_common(10):
        print(f"{count:5} lines missed in {name}")
    percent = 100 * (1 - missed.total() / len(hits))
    print(f"line coverage: {percent:.1f}% of {len(hits)}")
    return int(percent < least)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], float(sys.argv[2])))
