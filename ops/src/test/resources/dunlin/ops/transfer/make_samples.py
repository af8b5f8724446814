"""Writes the binary samples in this folder with the tools that users have: pandas, PyArrow, NumPy and h5py."""

import datetime
import decimal
import shutil
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

HERE = Path(__file__).parent
IDS = ["a", "bé", "c"]
VECTORS = np.array([[1, 0, 0.5], [0, 1, 0.5], [0.5, 0.5, 1]], dtype="float32")
YEARS = [1999, 2005, 2020]


def write_frames() -> None:
    frame = pd.DataFrame({"id": IDS, "embedding": VECTORS.tolist(), "year": YEARS})
    for codec in ["snappy", "gzip", "zstd", "lz4", "brotli"]:
        frame.to_parquet(HERE / f"{codec}.parquet", compression=codec, row_group_size=2)
    frame.rename(columns={"id": "name"}).set_index("name").to_parquet(HERE / "named-index.parquet")
    frame.set_index("id").rename_axis(None).to_parquet(HERE / "unnamed-index.parquet")
    pd.DataFrame(VECTORS, columns=["0", "1", "2"]).assign(id=IDS, year=YEARS).to_parquet(HERE / "wide.parquet")
    frame.drop(columns="embedding").to_parquet(HERE / "side.parquet")
    shutil.rmtree(HERE / "parts", ignore_errors=True)
    for row, number in enumerate([2, 10, 11]):
        folder = HERE / "parts" / f"shard={number}"
        folder.mkdir(parents=True)
        frame[["embedding"]].iloc[[row]].to_parquet(folder / "part-0.parquet", index=False)
    (HERE / "parts" / "_SUCCESS").touch()


def write_tables() -> None:
    halves = pa.FixedSizeListArray.from_arrays(pa.array(VECTORS.astype("float16").ravel()), 3)
    table = pa.table({"id": IDS, "dense": halves, "year": YEARS})
    pq.write_table(table, HERE / "float16.parquet", data_page_version="2.0")
    nested = [{"values": vector} for vector in VECTORS.tolist()]
    pq.write_table(pa.table({"id": IDS, "model": nested, "year": YEARS}), HERE / "nested.parquet")
    pq.write_table(pa.table({"id": IDS, "vector": [[1.0, 0.0], [None, 1.0], None]}), HERE / "holes.parquet")
    time = datetime.datetime(2024, 5, 1, 9, 30, tzinfo=datetime.UTC)
    types = {
        "id": pa.array([2**64 - 1], pa.uint64()),
        "vector": pa.array([[200, 1]], pa.list_(pa.uint8())),
        "price": [float("nan")],
        "ratio": pa.array([0.1], pa.float32()),
        "exact": [decimal.Decimal("12.50")],
        "at": [time],
        "local": [time.replace(tzinfo=None)],
        "day": [time.date()],
        "tags": [["art", None]],
        "meta": [{"new": True, "sizes": [0.1]}],
        "counts": pa.array([[("x", 1)]], pa.map_(pa.string(), pa.int32())),
        "json": pa.array(['{"a": 1}'], pa.json_()),
        "kind": pa.array(["film"]).dictionary_encode(),
        "none": [None],
    }
    pq.write_table(pa.table(types), HERE / "types.parquet")


def write_arrays() -> None:
    np.savez(HERE / "plain.npz", ids=IDS, embeddings=VECTORS, year=YEARS, model="m")
    encoded = [name.encode() for name in IDS]
    np.savez_compressed(HERE / "packed.npz", np.asfortranarray(VECTORS, "float64"), words=encoded, year=YEARS)
    np.savez(HERE / "pickled.npz", embeddings=VECTORS, texts=np.array(IDS, dtype=object))
    np.savez(HERE / "two.npz", left=VECTORS, right=2 * VECTORS)
    with h5py.File(HERE / "benchmark.hdf5", "w") as file:
        file.attrs["distance"] = "euclidean"
        file["train"] = VECTORS
        file["test"] = 2 * VECTORS[:1]
        file["neighbors"] = np.array([[0, 1]])
    with h5py.File(HERE / "chunked.h5", "w") as file:
        group = file.create_group("corpus")
        group.create_dataset("dense", data=VECTORS.astype("float16"), chunks=(2, 2), compression="gzip")
        group["ids"] = IDS
        group["year"] = YEARS
    np.savez(HERE / "keyed.npz", **dict(zip(IDS, VECTORS, strict=True)))
    with h5py.File(HERE / "keyed.h5", "w") as file:
        file.update(zip(IDS, VECTORS, strict=True))
    with h5py.File(HERE / "groups.h5", "w") as file:
        file["data/vectors"] = VECTORS
        file["data/new"] = [True, False, True]
        file["meta/ids"] = IDS


if __name__ == "__main__":
    write_frames()
    write_tables()
    write_arrays()
