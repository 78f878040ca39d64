"""The threads of a step. They are the same on every machine, so that its bytes are too."""

#: One for each chain.
MCMC_THREADS = 2

#: Snakemake gives these the rule's threads, capped by the cores. But a sum that BLAS divides among
#: threads is rounded differently for each number of them.
_BLAS = (
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "GOTO_NUM_THREADS", "MKL_NUM_THREADS"),
    *("VECLIB_MAXIMUM_THREADS", "NUMEXPR_NUM_THREADS"),
)
#: Read when the libraries load. XLA would otherwise start a thread for each core of the machine.
STEP_ENVIRONMENT = dict.fromkeys(_BLAS, "1") | {"PJRT_NPROC": str(MCMC_THREADS)}
