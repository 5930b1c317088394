"""Usage: peer_scipy.py MATRIX VECTOR ORDER

Solves a generator in Matrix Market's format with SciPy's spsolve and that order of columns.
Writes the stationary vector as raw doubles, and prints the processor time of spsolve alone.
"""
import sys
import time

import numpy as np
from scipy.io import mmread
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

matrix, vector, order = sys.argv[1:]
generator = mmread(matrix).tocsr()
_, classes = connected_components(generator, connection="strong")
states = np.flatnonzero(classes == classes[-1])  # a model may start in transient states
pinned, others = states[0], states[1:]
# With one state pinned at 1, no dense row is needed for the sum.
system = generator[others][:, others].T.tocsc()
inflow = -generator[pinned].toarray().ravel()[others]

start = time.process_time()
solution = spsolve(system, inflow, permc_spec=order)
print(time.process_time() - start)

shares = np.zeros(generator.shape[0])
shares[pinned], shares[others] = 1, solution
(shares / shares.sum()).astype("<f8").tofile(vector)
