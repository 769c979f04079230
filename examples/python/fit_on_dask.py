"""Fit many chain files on a Dask cluster, and gather one CSV table on standard output.

    python fit_on_dask.py chains/*.csv.gz > expiries.csv
    python fit_on_dask.py --study tompkins chains/*.csv.gz > observations.csv

Workers open the files themselves, so each needs volsmile and must see the same paths. Progress,
notes and failures go to standard error. A file or a chain that fails does not stop the others,
and the exit status is then 1.
"""

import argparse
import sys
import warnings
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, get_args

from distributed import Client, LocalCluster, as_completed

import volsmile as vs

Paper = Literal["duque_lopes", "garcia_machado", "tompkins"]


@dataclass
class Outcome:
    """What came of one file."""

    tables: list[vs.Table] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)


def chain_table(chain: vs.Chain, study: Paper | None, notes: list[str]) -> vs.Table:
    if study:
        return vs.observe(study, chain)
    surface = chain.fit()
    notes += surface.notes
    return surface.summary().with_columns(underlying=chain.underlying, quote_time=chain.quote_time)


def process(path: str, study: Paper | None) -> Outcome:
    """Runs on a worker. Tables pickle, so they can be sent back."""
    warnings.simplefilter("ignore", vs.NoteWarning)  # They travel in the outcome instead.
    outcome = Outcome()
    try:
        for chain in vs.read_chains(path):
            outcome.notes += chain.notes
            try:
                table = chain_table(chain, study, outcome.notes)
                outcome.tables.append(table.with_columns(file=path))
            except vs.VolsmileError as error:
                outcome.failures.append(f"{chain.underlying} at {chain.quote_time}: {error}")
    except vs.VolsmileError as error:
        outcome.failures.append(str(error))
    return outcome


def gather(client: Client, paths: list[str], study: Paper | None) -> dict[str, Outcome]:
    """The outcomes in the order of `paths`, each reported as it comes in."""
    outcomes = dict.fromkeys(paths, Outcome())
    futures = {client.submit(process, path, study, pure=False): path for path in outcomes}
    for done, future in enumerate(as_completed(futures), 1):
        path = futures[future]
        try:
            outcome = future.result()
        except Exception as error:  # Such as a file that made its workers run out of memory.
            outcome = Outcome(failures=[repr(error)])
        future.release()
        outcomes[path] = outcome
        lines = [f"[{done}/{len(futures)}] {path}: {sum(map(len, outcome.tables))} rows"]
        lines += [f"  note: {note}" for note in dict.fromkeys(outcome.notes)]
        lines += [f"  FAILED: {failure}" for failure in outcome.failures]
        print("\n".join(lines), file=sys.stderr)
    return outcomes


def local_cluster(workers: int) -> LocalCluster:
    """Processes on this machine. They listen on loopback only, and serve no dashboard."""
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--scheduler", help="the address of a cluster; by default, a local one")
    parser.add_argument("--workers", type=int, default=2, help="processes of the local cluster")
    parser.add_argument(
        "--study",
        choices=get_args(Paper),
        help="gather this study's observations, in place of a row for each expiry",
    )
    arguments = parser.parse_args()
    paths = [str(path.absolute()) for path in arguments.files]

    with ExitStack() as stack:
        cluster = arguments.scheduler or stack.enter_context(local_cluster(arguments.workers))
        outcomes = gather(stack.enter_context(Client(cluster)), paths, arguments.study)

    tables = [table for outcome in outcomes.values() for table in outcome.tables]
    if tables:
        sys.stdout.write(vs.Table.concat(tables).to_csv())
    failed = [path for path, outcome in outcomes.items() if outcome.failures]
    print(
        f"{len(failed)} of {len(outcomes)} files had failures", *failed, sep="\n  ", file=sys.stderr
    )
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
