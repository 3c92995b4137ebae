"""Builds the job in the checkout around this folder, and puts into the package what a run without Spark needs."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CarryTheJob(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        checkout = Path(self.root).parent
        home = os.environ.get("JAVA_HOME")
        java = shutil.which("java", path=os.path.join(home, "bin") if home else None)
        if version == "editable":
            raise RuntimeError("The package carries the job's jars, so install it without --editable.")
        if not (checkout / "pom.xml").exists():
            raise RuntimeError("Install this package from the python folder of a WarpBridge checkout.")
        if not java or subprocess.call([java, checkout / "spark-job/src/build/java/Build.java", checkout]):
            raise RuntimeError("The job was not built. That takes a JDK of version 17 or later; a wheel does not.")
        self._job = tempfile.TemporaryDirectory()
        launcher = [java, "-cp", str(checkout / "spark-job/target/warpbridge.jar"), "warpbridge.launcher.Launcher"]
        subprocess.run([*launcher, "pack", checkout, self._job.name], check=True)
        build_data["force_include"][self._job.name] = "warpbridge/job"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._job.cleanup()
