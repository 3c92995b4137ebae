"""Many slots, a row group that is larger than the heap, and more files than the driver could describe one by one."""

import json
import os
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from harness import MODELS, ROOT
from services import environment, run
from slots import measure

LAUNCHER = ROOT / "submit-scripts" / "warpbridge"


def test_a_costly_density_has_a_task_for_every_slot_and_one_answer(tmp_path: Path) -> None:
    few, many = (measure(tmp_path, slots, 4000, 50_000, "--max-evaluations", "2e4") for slots in (200, 600))
    for stage in ("read and evaluate draws", "bridge auxiliary draws"):
        assert few.most_at_once[stage] >= 200 and many.most_at_once[stage] >= 600
    assert many.result["estimate"] == pytest.approx(few.result["estimate"], abs=1e-9)


def student(rows: int, dimension: int, seed: int) -> pa.Table:
    random = np.random.default_rng(seed)
    return pa.table({f"x.{j + 1}": random.standard_t(2, rows) for j in range(dimension)})


def test_a_row_group_of_a_gigabyte_is_read_in_half_of_one(tmp_path: Path) -> None:
    """pyarrow's defaults: one row group of 2^20 rows, with dictionaries that it gives up. The density is normal."""
    rows, dimension = 1 << 20, 128
    random = np.random.default_rng(1)
    table = pa.table({f"x.{j + 1}": random.standard_normal(rows) for j in range(dimension)})
    pq.write_table(table, tmp_path / "draws.parquet")
    metadata = pq.read_metadata(tmp_path / "draws.parquet")
    assert metadata.num_row_groups == 1 and metadata.row_group(0).total_byte_size > 1e9
    (tmp_path / "Normal.java").write_text(
        f"""import warpbridge.model.*;
        public class Normal implements Model {{
            public String parameters() {{ return "vector[{dimension}] x;"; }}
            public LogDensity logDensity(Data data) {{ return p -> Densities.stdNormal(p.vector("x")); }}
        }}"""
    )
    cheap = ["--components", "1", "--covariance", "diagonal", "--fit-draws", "4000", "--auxiliary-draws", "2e4"]
    command = [LAUNCHER, "estimate", "--draws", "draws.parquet", "--model", "Normal.java", *cheap, "--out", "out"]
    run(*command, "--master", "local[2]", cwd=tmp_path, env=environment(WARPBRIDGE_JAVA_OPTS="-Xmx512m -XX:+UseG1GC"))
    (tmp_path / "draws.parquet").unlink()
    result = json.loads((tmp_path / "out" / "result.json").read_text())
    assert result["draws"] == rows and abs(result["estimate"]) < 4 * result["standard_error"] + 1e-9


def test_the_driver_holds_a_file_of_a_thousand_columns_in_a_few_kilobytes(tmp_path: Path) -> None:
    """At 78 KB a file these would need 780 MB. The heap also holds Spark and two tasks. FILES=100000 takes 1 GB."""
    files, dimension = int(os.environ.get("FILES", 10_000)), 1000
    pq.write_table(student(2, dimension, 1), tmp_path / "one", write_statistics=False, store_schema=False)
    for i in range(files):
        (tmp_path / "draws" / f"run={i % 50}").mkdir(parents=True, exist_ok=True)
        (tmp_path / "draws" / f"run={i % 50}" / f"{i}.parquet").symlink_to(tmp_path / "one")
    (tmp_path / "data.json").write_text(json.dumps({"D": dimension}))
    inputs = ["--draws", "draws", "--model", MODELS / "Student.java", "--data", "data.json", "--master", "local[2]"]
    heap = environment(WARPBRIDGE_JAVA_OPTS="-Xmx1g" if files > 10_000 else "-Xmx512m -XX:+UseG1GC")
    # The burn-in is refused once every file has been opened and counted, which spares a fit in 1,000 dimensions.
    log = run(LAUNCHER, "estimate", *inputs, "--burn-in", "2", "--out", "out", cwd=tmp_path, env=heap, code=2)
    assert "leaves none of its 2 draws" in log


def test_em_goes_on_over_cached_draws_on_spark(tmp_path: Path) -> None:
    """A normal with more parameters than the cap leaves values of log q. It is normalised, so log c is 0."""
    rows, dimension = 500_000, 150
    x = np.random.default_rng(1).standard_normal((dimension, rows), dtype=np.float32)
    for j in range(1, dimension):
        x[j] += 0.7 * x[j - 1]
    table = pa.table({f"x.{j + 1}": column for j, column in enumerate(x)})
    pq.write_table(table, tmp_path / "draws.parquet", row_group_size=rows // 4, use_dictionary=False)
    (tmp_path / "Chained.java").write_text(
        f"""import warpbridge.model.*;
        public class Chained implements Model {{
            public String parameters() {{ return "vector[{dimension}] x;"; }}
            public LogDensity logDensity(Data data) {{
                return p -> {{
                    double[] x = p.vector("x");
                    double sum = Densities.stdNormal(x[0]);
                    for (int j = 1; j < x.length; j++) sum += Densities.stdNormal(x[j] - 0.7 * x[j - 1]);
                    return sum;
                }};
            }}
        }}"""
    )
    inputs = ["--draws", "draws.parquet", "--model", "Chained.java", "--components", "1", "--max-evaluations", "2e4"]
    run(LAUNCHER, "estimate", *inputs, "--master", "local[2]", "--out", "out", cwd=tmp_path, env=environment())
    (tmp_path / "draws.parquet").unlink()
    result = json.loads((tmp_path / "out" / "result.json").read_text())
    assert "fit on more draws" in [stage["name"] for stage in result["stages"]]
    assert abs(result["estimate"]) < 4 * result["standard_error"]
