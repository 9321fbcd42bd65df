# `make demo` and `make test` install what they need on Debian and Ubuntu, unless MPI and HDF5 are there already.

export PATH := $(PATH):$(HOME)/.cargo/bin
SURVNET := $(or $(CARGO_TARGET_DIR),target)/release/survnet
# HiGHS takes some minutes to compile, and needs cmake.
HIGHS = $(if $(shell command -v cmake),--features highs)
# Open MPI refuses root, as in a container, without these.
AS_ROOT := OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1

.PHONY: demo test build install lint setup packages

demo: build
	mkdir -p out
	$(AS_ROOT) mpirun -n 2 --oversubscribe --bind-to none $(SURVNET) run configs/demo.toml --output out/demo.h5 --fresh
	@$(SURVNET) report out/demo.h5 --output "$(CURDIR)/out/demo.html"

test: setup
	$(if $(HIGHS),,@echo "skipped: the tests of the exact methods, which need cmake")
	cargo test --locked $(HIGHS)

build: setup
	cargo build --locked --release

install: setup
	$(if $(HIGHS),,@echo "note: without cmake, this build has no exact methods and no lower bounds")
	cargo install --locked --path . $(HIGHS) $(if $(PREFIX),--root "$(PREFIX)")

lint: setup
	cargo fmt --check
	cargo clippy --locked --all-targets $(HIGHS) -- -D warnings
	cargo clippy --locked --all-targets --no-default-features -- -D warnings
	shellcheck --external-sources .ci/run scripts/*.sh jobs/*.sh slurm/*.sh slurm/*.sbatch tests/*.sh
	ruff check .
	mypy benches

setup:
	@scripts/setup.sh

packages:
	@scripts/setup.sh --always
