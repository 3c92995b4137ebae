"""Builds the job in the checkout around this folder, and puts it into the package as the archive lays it out."""

import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PLACES = {
    "spark-job/target/warpbridge.jar": "lib/warpbridge.jar",
    "spark-job/target/spark": "lib/spark",
    "submit-scripts/warpbridge": "submit-scripts/warpbridge",
    "submit-scripts/common.sh": "submit-scripts/common.sh",
    "conf": "conf",
    "NOTICE": "NOTICE",
    "licenses": "licenses",
    # The launcher trains its class-data archive on this example.
    "examples/schools": "examples/schools",
}


class CarryTheJob(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        checkout = Path(self.root).parent
        if version == "editable":
            raise RuntimeError("The package carries the job's jars, so install it without --editable.")
        if not (checkout / "pom.xml").exists():
            raise RuntimeError("Install this package from the python folder of a WarpBridge checkout.")
        subprocess.run(["bash", checkout / "submit-scripts" / "warpbridge", "--version"], check=True)
        for source, place in PLACES.items():
            build_data["force_include"][str(checkout / source)] = f"warpbridge/job/{place}"
