"""Writes the tables in this folder with Delta's two writers, and the Parquet files with pyarrow.

Run it here, with deltalake, pyarrow and pyspark 3.5 installed, and give it the jars of delta-spark and delta-storage.
In every live row x is 100 chain + draw, and v is [x + 0.25, x + 0.5], for chains 1 and 2 and draws 0 to 19. Every
table also holds rows that were deleted or replaced.
"""

import shutil
import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from deltalake import DeltaTable, write_deltalake
from pyspark.sql import SparkSession


def rows(chain: int, draws: range, shift: float = 0) -> pa.Table:
    x = [100.0 * chain + draw + shift for draw in draws]
    return pa.table({"chain": [chain] * len(x), "draw": draws, "x": x, "v": [[a + 0.25, a + 0.5] for a in x]})


def with_delta_rs() -> None:
    write_deltalake("overwritten", rows(1, range(30), 7), partition_by=["chain"])
    write_deltalake("overwritten", rows(1, range(25)), mode="overwrite", partition_by=["chain"])
    DeltaTable("overwritten").create_checkpoint()
    write_deltalake("overwritten", rows(2, range(20)), mode="append")
    DeltaTable("overwritten").delete("draw >= 20")
    Path("overwritten/_delta_log/00000000000000000000.json").unlink()


def with_spark() -> None:
    spark = (
        SparkSession.builder.master("local[1]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.jars", ",".join(sys.argv[1:]))
        .config("spark.sql.extensions", "io.delta.sql.DeltaSparkSessionExtension")
        .config("spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog")
        .config("spark.databricks.delta.snapshotPartitions", "1")
        .config("spark.sql.shuffle.partitions", "1")
        .getOrCreate()
    )
    table = f"delta.`{Path('modern').resolve()}`"
    spark.sql(
        f"""CREATE TABLE {table} USING delta PARTITIONED BY (chain) TBLPROPERTIES (
            'delta.enableDeletionVectors' = true, 'delta.columnMapping.mode' = 'name',
            'delta.checkpointPolicy' = 'v2', 'delta.checkpointInterval' = 2)
        AS SELECT chain, draw, 0D AS x, IF(bad, NULL, x) AS y, IF(bad, array(1D), array(x + 0.25, x + 0.5)) AS v
        FROM (SELECT *, 100D * chain + draw AS x FROM (
            SELECT 1 + id div 40 AS chain, id % 40 div 2 AS draw, id % 2 = 0 AS bad FROM range(0, 80, 1, 1)))"""
    )
    spark.sql(f"DELETE FROM {table} WHERE y IS NULL AND draw < 9")
    spark.sql(f"ALTER TABLE {table} DROP COLUMN x")
    spark.sql(f"DELETE FROM {table} WHERE y IS NULL AND chain = 1 OR y IS NULL AND draw >= 0")
    spark.sql(f"ALTER TABLE {table} RENAME COLUMN y TO x")
    spark.sql(f"ALTER TABLE {table} SET TBLPROPERTIES ('comment' = 'a commit after the last checkpoint')")
    spark.stop()
    for checksum in Path("modern").rglob("*.crc"):
        checksum.unlink()


def with_pyarrow() -> None:
    table = pa.concat_tables([rows(1, range(20)), rows(2, range(20))])
    table = table.append_column("half", pa.array(-np.array(table["x"], dtype=np.float16) / np.float16(4)))
    table = table.append_column("nested", pa.array([{"a": [b"\0"], "b": None}] * 40))
    for codec, version, dictionary in (("gzip", "1.0", True), ("zstd", "2.0", False), ("lz4", "2.0", True)):
        pq.write_table(
            table,
            f"pages-{codec}.parquet",
            compression=codec,
            data_page_version=version,
            use_dictionary=dictionary,
            dictionary_pagesize_limit=64,
            data_page_size=32,
            write_batch_size=7,
            write_page_checksum=True,
            write_statistics=False,
            store_schema=False,
        )


for folder in ("overwritten", "modern"):
    shutil.rmtree(folder, ignore_errors=True)
with_delta_rs()
with_spark()
with_pyarrow()
