"""Drives Faiss's IVF-PQ fast scan with exact refinement for PythonEngine. See drive_hnswlib.py for the commands."""

import math
import sys
import time
from typing import Any

import faiss
import numpy

dimensions, count, threads, dimensions_per_nibble = map(int, sys.argv[1:5])
base, queries = (numpy.fromfile(path, "<f4").reshape(-1, dimensions) for path in sys.argv[5:7])
if not {"AVX2", "AVX512", "NEON", "SVE"} & set(faiss.get_compile_options().split()):
    sys.exit("this Faiss was built without SIMD, so it is no fair peer")
index: Any = None

for line in sys.stdin:
    command, *arguments = line.split()
    if command == "build":
        lists = 2 * math.isqrt(len(base))
        recipe = f"IVF{lists},PQ{dimensions // dimensions_per_nibble}x4fs,RFlat"
        faiss.omp_set_num_threads(threads)
        start = time.perf_counter()
        index = faiss.index_factory(dimensions, recipe, faiss.METRIC_INNER_PRODUCT)
        index.train(base)
        index.add(base)
        print(time.perf_counter() - start, flush=True)
    else:
        effort, index.k_factor, batch = map(int, arguments)
        faiss.omp_set_num_threads(1)
        faiss.extract_index_ivf(index).nprobe = math.ceil(effort / 2)
        scores = numpy.empty((len(queries), count), "f4")
        rows = numpy.empty((len(queries), count), "i8")
        # The pointers are made beforehand, so that little of Python is timed.
        calls = [
            (
                min(batch, len(queries) - at),
                faiss.swig_ptr(queries[at:]),
                count,
                faiss.swig_ptr(scores[at:]),
                faiss.swig_ptr(rows[at:]),
            )
            for at in range(0, len(queries), batch)
        ]
        start = time.perf_counter()
        for call in calls:
            index.search_c(*call)
        print(time.perf_counter() - start, *rows.ravel(), flush=True)
