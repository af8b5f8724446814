"""Drives hnswlib for PythonEngine: a command on each line of the input, and a reply on each line of the output."""

import sys
import time
from typing import Any

import hnswlib
import numpy

dimensions, count, threads, m, build_effort = map(int, sys.argv[1:6])
base, queries = (numpy.fromfile(path, "<f4").reshape(-1, dimensions) for path in sys.argv[6:8])
index: Any = None

for line in sys.stdin:
    command, *arguments = line.split()
    if command == "build":
        # The rows have length 1, so the inner product ranks as the cosine does, and spares the normalizing.
        index = hnswlib.Index("ip", dimensions)
        start = time.perf_counter()
        index.init_index(len(base), M=m, ef_construction=build_effort)
        index.add_items(base, num_threads=threads)
        print(time.perf_counter() - start, flush=True)
    else:
        index.set_ef(int(arguments[0]))
        # One call for all queries, so the loop over them is in C++.
        start = time.perf_counter()
        rows, _ = index.knn_query(queries, count, num_threads=1)
        print(time.perf_counter() - start, *rows.ravel(), flush=True)
