"""The archive, the launcher and the spark-submit wrapper, run as a user runs them."""

import json
import os
import shutil
import subprocess
import tarfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SCHOOLS = -31.31135  # by quadrature


def run(*command, cwd=None, **environment):
    return subprocess.run(
        [str(word) for word in command],
        cwd=cwd,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=600,
    )


def schools(home, out):
    example = home / "examples" / "schools"
    inputs = ["--draws", example / "draws", "--model", example / "Schools.java", "--data", example / "data.json"]
    return ["estimate", *inputs, "--out", out]


def messages(done):
    """Standard error without the progress lines."""
    return [line for line in done.stderr.splitlines() if not line.startswith("[")]


def checked(done, out):
    assert done.returncode == 0, done.stderr
    assert messages(done) == []
    result = json.loads((out / "result.json").read_text())
    assert abs(result["estimate"] - SCHOOLS) < 4 * result["standard_error"]
    return result


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """The archive, unpacked into a folder with an awkward name."""
    archives = list((ROOT / "spark-job" / "target").glob("warpbridge-*.tar.gz"))
    assert archives, "run 'mvn package' first"
    folder = tmp_path_factory.mktemp("it's installed")
    with tarfile.open(archives[0]) as archive:
        archive.extractall(folder, filter="tar")
    (unpacked,) = folder.iterdir()
    return unpacked


@pytest.fixture(scope="module", autouse=True)
def own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


def fake_tool(folder, name, script):
    tool = folder / "bin" / name
    tool.parent.mkdir(parents=True, exist_ok=True)
    tool.write_text(f"#!/bin/sh\n{script}\n")
    tool.chmod(0o755)
    return tool.parent


def test_the_archive_runs_through_a_link_without_maven(home, tmp_path):
    (tmp_path / "wb").symlink_to(home / "submit-scripts" / "warpbridge")
    path = f"{fake_tool(tmp_path, 'mvn', 'exit 1')}:{os.environ['PATH']}"
    done = run("./wb", *schools(home, "résultat"), cwd=tmp_path, PATH=path, LC_ALL="C")
    checked(done, tmp_path / "résultat")
    assert done.stdout.startswith("log c")


def test_every_newer_jdk_on_the_machine_runs_it(home, tmp_path):
    compilers = {Path(shutil.which("javac")).resolve(), *map(Path.resolve, Path("/usr/lib/jvm").glob("*/bin/javac"))}
    jdks = [compiler.parent.parent for compiler in compilers]
    recent = [jdk for jdk in jdks if run(jdk / "bin" / "javac", "--source", "17", "-version").returncode == 0]
    estimates = []
    for number, jdk in enumerate(recent):
        out = tmp_path / str(number)
        estimates.append(
            checked(run(home / "submit-scripts" / "warpbridge", *schools(home, out), JAVA_HOME=str(jdk)), out)[
                "estimate"
            ]
        )
    assert max(estimates) - min(estimates) < 1e-8


def test_the_launcher_and_spark_submit_agree_on_spark(home, tmp_path):
    assert "SPARK_HOME" in os.environ, "set SPARK_HOME, or run scripts/test"
    scripts = home / "submit-scripts"
    own = checked(run(scripts / "warpbridge", *schools(home, tmp_path / "a"), "--master", "local[2]"), tmp_path / "a")
    submitted = checked(run(scripts / "submit", "local", *schools(home, tmp_path / "b")), tmp_path / "b")
    assert submitted["run"]["engine"] == "spark local[*]"
    assert submitted["estimate"] == pytest.approx(own["estimate"], abs=1e-8)

    refused = run(scripts / "submit", "local", *schools(tmp_path / "absent", tmp_path / "c"))
    assert (refused.returncode, len(messages(refused))) == (2, 1), refused.stderr


def test_a_missing_java_gets_one_line(home, tmp_path):
    """test_packages.py has an old one."""
    done = run(home / "submit-scripts" / "warpbridge", "--version", JAVA_HOME=str(tmp_path / "absent"))
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1 and "no Java" in line and "17 or later" in line


def test_the_call_that_windows_makes_runs_every_local_format_without_spark(tmp_path):
    """warpbridge.cmd calls the launcher like this. The folder is what the R and Python packages carry."""
    job = tmp_path / "a job"
    launcher = ["java", "-cp", ROOT / "spark-job" / "target" / "warpbridge.jar", "warpbridge.launcher.Launcher"]
    assert run(*launcher, "pack", ROOT, job).returncode == 0
    assert sum(file.stat().st_size for file in job.rglob("*")) < 30e6
    (job / "lib" / "spark.classpath").unlink()

    def launched(*arguments):
        return run(*launcher, "run", job, *arguments, SPARK_HOME="", PATH=os.defpath)

    checked(launched(*schools(job, tmp_path / "out")), tmp_path / "out")
    model = tmp_path / "Flat.java"
    model.write_text(
        "import warpbridge.model.*; public class Flat implements Model {"
        ' public String parameters() { return "real mu;"; } public LogDensity logDensity(Data d) { return p -> 0; } }'
    )
    draws = ROOT / "spark-job" / "src" / "test" / "resources" / "draws"
    shutil.unpack_archive(draws / "forms.zip", tmp_path)
    for path in (draws / "arviz.nc", draws / "named.npz", tmp_path / "v3.zarr"):
        done = launched("check", "--draws", path, "--model", model)
        assert done.returncode == 0, done.stderr
    for more in (["--draws", draws / "flat.parquet"], ["--draws", draws / "arviz.nc", "--master", "local"]):
        done = launched("estimate", *more, "--model", model, "--out", tmp_path / "out")
        assert done.returncode == 2 and "pip install pyspark" in done.stderr and "\tat " not in done.stderr


def test_completion_offers_options_and_their_values(home):
    script = """source <("$0" completion)
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)) COMP_LINE="$*"
        _complete_warpbridge
        echo "${COMPREPLY[@]}"
    """
    launcher = home / "submit-scripts" / "warpbridge"
    assert run("bash", "-c", script, launcher, "warpbridge", "estimate", "--bu").stdout.split() == ["--burn-in"]
    assert run("bash", "-c", script, launcher, "warpbridge", "estimate", "--method", "st").stdout.split() == [
        "stochastic-warp-u"
    ]


def test_a_checkout_builds_once_for_many_callers_and_again_after_a_change(home, tmp_path):
    """Maven is stood in for by a script that copies the built jars, and counts its calls."""
    checkout = tmp_path / "checkout"
    for folder in ("submit-scripts", "conf", "spark-job/src/build", "r/R"):
        shutil.copytree(ROOT / folder, checkout / folder)
    source = checkout / "core" / "src" / "main" / "A.java"
    test = checkout / "spark-job" / "src" / "test" / "B.java"
    for file in (source, test, checkout / "pom.xml", checkout / "core" / "pom.xml", checkout / "spark-job" / "pom.xml"):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()
    maven = (
        'echo >>calls; sleep 1; ln -sfn "$LIB/spark" spark-job/target/spark; cp "$LIB/warpbridge.jar" spark-job/target'
    )
    path = f"{fake_tool(tmp_path, 'mvn', maven)}:{os.environ['PATH']}"

    def builds_after_a_call(_=None):
        done = run(checkout / "submit-scripts" / "warpbridge", "--version", PATH=path, LIB=str(home / "lib"))
        assert done.stdout.startswith("warpbridge "), done.stderr
        return len((checkout / "calls").read_text())

    with ThreadPoolExecutor() as pool:
        assert list(pool.map(builds_after_a_call, range(3))) == [1, 1, 1]
    test.touch()
    assert builds_after_a_call() == 1
    source.touch()
    assert builds_after_a_call() == 2
    # A build that dies leaves this behind.
    (checkout / "spark-job" / "target" / "building").touch()
    assert builds_after_a_call() == 3


def test_a_full_disk_is_found_before_the_work_starts(home, tmp_path):
    """The disk is a small tmpfs that only this command sees."""
    mount = 'mount -t tmpfs -o size=64k none "$0" && "$@"; code=$?; ls "$0/out"; exit $code'
    own_mounts = ["unshare", "--mount", *([] if os.geteuid() == 0 else ["--map-root-user"])]
    done = run(
        *own_mounts,
        "bash",
        "-c",
        mount,
        tmp_path,
        home / "submit-scripts" / "warpbridge",
        *schools(home, tmp_path / "out"),
    )
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    assert "No space left on device" in done.stderr
