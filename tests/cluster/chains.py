"""Takes the evidence of many draws, and of a tenth of them, on the loopback cluster with a driver of 1 GB."""

import argparse
import math
import sys
import time

from harness import Cluster
from states import run_generator


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/test-long-chains scale", description=__doc__)
    parser.add_argument("--draws", type=float, default=1e8)
    most = int(parser.parse_args().draws)
    cluster = Cluster("3.5", quick=False)
    try:
        for draws in (most // 10, most):
            start = time.monotonic()
            result, _, heap = run_generator(cluster, "GeneratedChains", draws)
            miss, error = result["estimate"] - 2 * math.log(2 * math.pi), result["standard_error"]
            print(
                f"{result['draws']:,} draws: miss {miss:.1e}, standard error {error:.1e}, "
                f"{time.monotonic() - start:.0f} s, driver's live heap {heap} MB, warnings {result['warnings']}"
            )
            if abs(miss) > 4 * error or result["draws"] != draws:
                sys.exit("The estimate is more than 4 standard errors off, or lacks some draws.")
    finally:
        cluster.stop()


if __name__ == "__main__":
    main()
