import os

# The arrays are small, so BLAS threads only fight each other and the parallel test workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")
