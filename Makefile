# `make demo` and `make test` install what they need on Debian and Ubuntu, unless MPI and HDF5 are there already.
# Where there are several MPIs, choose one as in `make demo MPICC=mpicc.mpich MPIRUN=mpirun.mpich`.

export PATH := $(PATH):$(HOME)/.cargo/bin
TARGET := $(or $(CARGO_TARGET_DIR),target)
# The demo compiles less carefully, and so sooner, unless there is a release build to bring up to date.
DEMO_PROFILE := $(if $(wildcard $(TARGET)/release/survnet),release,demo)
SURVNET := $(TARGET)/$(DEMO_PROFILE)/survnet
# HiGHS takes some minutes to compile, and needs cmake.
HIGHS = $(if $(shell command -v cmake),--features highs)
# Open MPI refuses root, as in a container, without these.
AS_ROOT := OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

.PHONY: demo test build install wheel test-wheel lint mpi setup packages

demo: mpi
	cargo build --locked --profile $(DEMO_PROFILE)
	mkdir -p out
	$(AS_ROOT) scripts/mpirun.sh 2 $(SURVNET) run configs/demo.toml --output out/demo.h5 --fresh
	@$(SURVNET) report out/demo.h5 --output "$(CURDIR)/out/demo.html"

test: mpi
	$(if $(HIGHS),,@echo "skipped: the tests of the exact methods, which need cmake")
	cargo test --locked $(HIGHS)

# Cargo does not notice that the MPI has changed, so its bindings are then built anew.
MPI_IN_USE := $(TARGET)/mpi-in-use
mpi: setup
	@mkdir -p "$(dir $(MPI_IN_USE))"
	@now="$$MPI_PKG_CONFIG $$CRAY_MPICH_DIR $$($${MPICC:-mpicc} -show 2>/dev/null)"; \
	if [ -e "$(MPI_IN_USE)" ] && [ "$$now" != "$$(cat "$(MPI_IN_USE)")" ]; then \
	    for profile in dev release demo; do cargo clean --quiet --profile $$profile -p mpi-sys -p mpi || exit; done; \
	fi && echo "$$now" >"$(MPI_IN_USE)"

build: mpi
	cargo build --locked --release

install: mpi
	$(if $(HIGHS),,@echo "note: without cmake, this build has no exact methods and no lower bounds")
	cargo install --locked --path . $(HIGHS) $(if $(PREFIX),--root "$(PREFIX)")

wheel:
	scripts/wheel.sh

# Against the command that `make test` builds.
test-wheel: mpi
	cargo test --locked $(HIGHS) --no-run
	$(if $(WHEEL),,scripts/wheel.sh --quick)
	python/tests/run.sh $(or $(WHEEL),$(TARGET)/quick-wheel/*.whl) $(TARGET)/debug/survnet

lint: setup
	cargo fmt --check
	cargo clippy --locked --all-targets $(HIGHS) -- -D warnings
	cargo clippy --locked --all-targets --workspace --no-default-features -- -D warnings
	shellcheck --external-sources .ci/run scripts/*.sh jobs/*.sh slurm/*.sh slurm/*.sbatch tests/*.sh python/tests/*.sh
	ruff check .
	mypy benches scripts

.PHONY: data
data:
	python3 scripts/data/get.py

setup:
	@scripts/setup.sh

packages:
	@scripts/setup.sh --always
