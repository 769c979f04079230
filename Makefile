# Shortcuts. Each installs the system packages that it lacks; plain cmake works without them.
#
#   make demo [CHAIN=file]   fit the textbook's OEX quotes, or your own file
#   make test                the C and Python tests
#   make bench [ONLY=name]   speed, beside other libraries

CHAIN ?= examples/data/oex.csv
PYTHON ?= python3
JOBS ?= $(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 2)

BUILD_PACKAGES = gcc libc6-dev cmake pkg-config libgsl-dev zlib1g-dev
TEST_PACKAGES = $(BUILD_PACKAGES) g++ check locales python3 python3-venv
BENCH_PACKAGES = $(TEST_PACKAGES) libquantlib0-dev libboost-dev

MAKEFLAGS += --no-print-directory
export CHAIN

.PHONY: demo test bench clean

demo:
	@cmake/install-packages $(BUILD_PACKAGES)
	@echo "Building build/bin/volsmile" >&2
	@cmake -S . -B build -DVOLSMILE_BUILD_TESTS=OFF >/dev/null
	@cmake --build build --parallel $(JOBS) --target volsmile_command >/dev/null
	@build/bin/volsmile fit "$$CHAIN" $(OPTIONS)

test:
	@cmake/install-packages $(TEST_PACKAGES)
	cmake -S . -B build -DVOLSMILE_BUILD_TESTS=ON $(CMAKE_FLAGS)
	cmake --build build --parallel $(JOBS)
	cd build && ctest --parallel $(JOBS) --output-on-failure
	test -x build/venv/bin/pip || $(PYTHON) -m venv build/venv
	build/venv/bin/pip install --quiet --no-compile -r tests/requirements.txt
	VOLSMILE_LIBRARY="$$(ls "$$PWD"/build/lib/libvolsmile.so "$$PWD"/build/lib/libvolsmile.dylib \
	    2>/dev/null)" build/venv/bin/python -m pytest -q -rs
	cmake --install build --prefix "$$PWD/build/prefix" >/dev/null
	.ci/callers --skip-missing build/prefix

bench:
	@cmake/install-packages $(BENCH_PACKAGES)
	tests/benchmarks/run $(ONLY)

clean:
	rm -rf build
