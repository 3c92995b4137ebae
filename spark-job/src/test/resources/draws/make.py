"""Writes the files in this folder with the libraries whose formats they are.

Run it here, with arviz, netCDF4, zarr, bilby, emcee, pyarrow, getdist and cobaya installed. Wherever the values
are not a sampler's own, column c of draw d in chain k is 100 k + d + (c + 1) / 16, all counted from 0. The
columns are mu, eta[1..2] and Sigma[1..2, 1..3], with the last index varying fastest.
"""

import gzip
import shutil
import tempfile
from decimal import Decimal
from pathlib import Path

import arviz as az
import bilby
import emcee
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from cobaya.run import run
from getdist import MCSamples
from numcodecs import Blosc, Zlib

CHAINS, DRAWS = 3, 20
VALUES = (
    100.0 * np.arange(CHAINS)[:, None, None] + np.arange(DRAWS)[None, :, None] + np.arange(1, 10)[None, None, :] / 16
)
NAMED = {"mu": VALUES[..., 0], "eta": VALUES[..., 1:3], "Sigma": VALUES[..., 3:].reshape(CHAINS, DRAWS, 2, 3)}
NAMES = ["mu", "eta[1]", "eta[2]"] + [f"Sigma[{i},{j}]" for i in (1, 2) for j in (1, 2, 3)]
ROWS = VALUES.reshape(-1, 9)
LOG_DENSITY = -VALUES[..., 0]


def netcdf() -> None:
    data = az.from_dict(
        posterior={**NAMED, "derived": np.zeros((CHAINS, DRAWS, 4))},
        sample_stats={"lp": LOG_DENSITY},
        warmup_posterior={"mu": -VALUES[..., 0]},
        save_warmup=True,
        coords={"school": ["Choate", "Deerfield"]},
        dims={"eta": ["school"]},
    )
    data.posterior.attrs["inference_library"] = "pymc"
    data.to_netcdf("arviz.nc")
    posterior = data.posterior.transpose("Sigma_dim_0", "draw", "school", "chain", ...).astype("float32")
    posterior.attrs["inference_library"] = "numpyro"
    turned = az.InferenceData(posterior=posterior, sample_stats=data.sample_stats)
    turned.to_netcdf("arviz-transposed.nc", engine="netcdf4", compress=False)
    az.from_dict(prior={"mu": NAMED["mu"]}).to_netcdf("arviz-prior.nc")


def forms() -> None:
    """One posterior in each of ArviZ's forms, with 4 divergences, and with mu again under names in other scripts."""
    named = {**NAMED, "μ": NAMED["mu"], "平均": NAMED["mu"], "τ": -NAMED["mu"]}
    data = az.from_dict(posterior=named, sample_stats={"diverging": np.isin(NAMED["mu"] // 1, [3, 4, 110, 219])})
    with tempfile.TemporaryDirectory() as folder:
        data.to_json(f"{folder}/fit.json")
        for engine in ("h5netcdf", "netcdf4"):
            data.to_netcdf(f"{folder}/{engine}.nc", engine=engine, compress=False)
        az.from_dict(posterior={"μ": NAMED["mu"], "τ": -NAMED["mu"]}).to_netcdf(f"{folder}/few.nc", compress=False)
        az.extract(data).reset_index("sample").to_netcdf(f"{folder}/stacked.nc", engine="h5netcdf")
        tree = data.to_datatree()
        tree.to_zarr(f"{folder}/v3.zarr", consolidated=False)
        encoding = {"mu": {"chunks": (2, 7)}, "eta": {"compressors": [Zlib()]}}
        tree.to_zarr(f"{folder}/v2.zarr", zarr_format=2, consolidated=False, encoding={"/posterior": encoding})
        # Long enough for Blosc to cut it into blocks and streams.
        ramps = {"lz4": (1, 0), "zstd": (2, 1024), "lz4hc": (1, 2048), "zlib": (0, 1024)}
        long = az.from_dict(posterior={name: np.arange(20_004.0).reshape(2, -1) // 50 for name in ramps})
        blosc = {
            name: {"compressors": [Blosc(name, shuffle=shuffle, blocksize=size)], "chunks": (2, 10_002)}
            for name, (shuffle, size) in ramps.items()
        }
        long.posterior.to_zarr(f"{folder}/blosc.zarr", zarr_format=2, consolidated=False, encoding=blosc)
        table = pd.DataFrame({"mu": ROWS[:, 0], "log_likelihood": ROWS[:, 1], "log_prior": 0.0})
        result = bilby.core.result.Result(
            "fit", "bilby", "dynesty", ["mu"], priors={"mu": bilby.core.prior.Uniform(0, 300)}, meta_data={}
        )
        result.posterior, result.nested_samples, result.outdir = table, table[:2], "."
        for extension in ("json", "hdf5"):
            result.save_to_file(outdir=f"{folder}/bilby", extension=extension)
        shutil.make_archive("forms", "zip", folder)


def ensemble() -> None:
    Path("emcee.h5").unlink(missing_ok=True)
    backend = emcee.backends.HDFBackend("emcee.h5")
    backend.reset(CHAINS, 9)
    backend.grow(DRAWS + 12, None)
    for step in range(DRAWS):
        state = emcee.State(VALUES[:, step], log_prob=LOG_DENSITY[:, step], random_state=np.random.get_state())
        backend.save_step(state, np.ones(CHAINS, bool))


def arrays() -> None:
    np.save("chains.npy", VALUES)
    np.save("fortran-big-endian.npy", np.asfortranarray(VALUES.astype(">f4")))
    np.save("steps-walkers.npy", VALUES.transpose(1, 0, 2).copy())
    Path("chains.npy.gz").write_bytes(gzip.compress(Path("chains.npy").read_bytes(), mtime=0))
    kinds = [("note", "U3"), ("Sigma", "f8", (2, 3)), ("mu", "f4"), ("eta", "f8", (2,))]
    records = np.zeros((CHAINS, DRAWS), dtype=kinds)
    for name, values in NAMED.items():
        records[name] = values
    np.save("structured.npy", records)
    np.savez("named.npz", **NAMED, lp__=LOG_DENSITY, other=np.arange(7), pickled=np.array([{}], dtype=object))
    chain = np.repeat(np.arange(CHAINS, dtype="u1"), DRAWS)
    np.savez_compressed("flat.npz", samples=ROWS[:, ::-1], names=np.array(NAMES[::-1]), chain=chain)


def parquet() -> None:
    keys = {"chain": np.repeat(np.arange(CHAINS), DRAWS), "draw": np.tile(np.arange(DRAWS, dtype="i4"), CHAINS)}
    flat = pa.table({**keys, "note": ["text"] * len(ROWS), **dict(zip(NAMES, ROWS.T, strict=True))})
    pq.write_table(flat, "flat.parquet", row_group_size=25)
    lists = {
        "chain": [f"chain {k + 9}" for k in keys["chain"]],
        "draw": keys["draw"],
        "mu": pa.array([Decimal(value) for value in ROWS[:, 0]], pa.decimal128(12, 4)),
        "eta": pa.array(ROWS[:, 1:3].tolist(), pa.list_(pa.float32(), 2)),
        "Sigma": ROWS[:, 3:].reshape(-1, 2, 3).tolist(),
    }
    shuffled = pa.table(lists).take(np.random.default_rng(1).permutation(len(ROWS)))
    pq.write_table(shuffled, "lists-shuffled.parquet", row_group_size=16, compression="zstd", data_page_version="2.0")
    faulty = {"mu": [1.0, 2.0, None], "eta": [[1.0, 2.0], [1.0, 2.0, 3.0], [1.0, 2.0]], "tau": ["a", "b", "c"]}
    pq.write_table(pa.table(faulty), "faulty.parquet", compression="gzip")


def cosmology() -> None:
    names = ["mu", "eta_1", "eta_2"] + [f"Sigma_{i}_{j}" for i in (1, 2) for j in (1, 2, 3)]
    for k in range(CHAINS):
        samples = MCSamples(
            samples=VALUES[k], weights=1.0 + np.arange(DRAWS) % 3, loglikes=-LOG_DENSITY[k], names=names
        )
        samples.saveAsText("getdist/run", chain_index=k, make_dirs=True)
    for folder, temperature in (("cobaya", 1), ("cobaya-tempered", 2)):
        shutil.rmtree(folder, ignore_errors=True)
        info = {
            "likelihood": {"normal": "lambda a, b: -(a * a + b * b) / 2"},
            "params": {name: {"prior": {"min": -9, "max": 9}, "ref": 0.1, "proposal": 1} for name in "ab"},
            "sampler": {"mcmc": {"max_samples": 20, "seed": 1, "temperature": temperature}},
            "output": f"{folder}/run",
        }
        run(info)
        for extra in Path(folder).iterdir():
            if not extra.name.endswith((".txt", ".updated.yaml", ".covmat")):
                extra.unlink()


if __name__ == "__main__":
    for write in (netcdf, forms, ensemble, arrays, parquet, cosmology):
        write()
