# shellcheck shell=bash disable=SC2034
# Everything that differs from one cluster to the next. The environment overrides each setting.

# Modules for MPI and HDF5, such as "gcc openmpi hdf5".
modules=${SURVNET_MODULES:-}

# Options for every sbatch call, such as "--account=networks --partition=batch".
sbatch_options=${SURVNET_SBATCH_OPTIONS:-}

# More options for the merge of an array, such as "--partition=short --mem=8G".
merge_options=${SURVNET_MERGE_OPTIONS:-}

# How a job starts its ranks. "mpirun --bind-to none" also works, and MPICH needs "srun --mpi=pmi2" or its mpiexec.
# On a Cray, the site's default plugin is the one that its MPI needs.
if [[ -n ${CRAY_MPICH_DIR:-} ]]; then
    launcher=${SURVNET_LAUNCHER:-srun --kill-on-bad-exit=1}
else
    launcher=${SURVNET_LAUNCHER:-srun --mpi=pmix --kill-on-bad-exit=1}
fi

# How often a job may put itself back in the queue.
max_restarts=${SURVNET_MAX_RESTARTS:-20}

# The program: the project's own build, or else the one on the PATH.
survnet=${SURVNET:-$SURVNET_HOME/target/release/survnet}
[[ -n ${SURVNET:-} || -x $survnet ]] || survnet=survnet
