#!/usr/bin/env bash
# The checks before a release, on the last commit. See docs/guides/developing.md for what they need.
#
#     tools/check_release.sh [CHECK...]
#
# Set RELEASE_FOLDER to keep the packages and environments, and to reuse them in later runs.
set -euo pipefail
repository=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
all=(workflow packages wheel sdist git readme valgrind no_avx clang aarch64 threads oldest newest)

work=$(realpath -m "${RELEASE_FOLDER:-$(mktemp -d)}")
[[ -v RELEASE_FOLDER ]] || trap 'rm -rf "$work"' EXIT
mkdir -p "$work/tmp"
unset PYTHONPATH PYTHONDONTWRITEBYTECODE
export TMPDIR=$work/tmp OPENBLAS_NUM_THREADS=1 PIP_QUIET=1 PIP_COMPILE=0
export SKBUILD_CMAKE_DEFINE=WAITCAST_STRICT=ON
if command -v ccache >/dev/null; then
    # Paths that are the same in every build let them share the engines.
    export CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_BASEDIR=$work SKBUILD_BUILD_DIR=build
fi

day=(staff examples/day.csv --patience 5min)

# Makes a clone, with nothing beside it, and enters it.
clone() {
    cd "$(mktemp -d)"
    git clone --quiet "$repository" waitcast
    cd waitcast
}

# Enters a folder with the examples and tests but no source.
outside() {
    clone
    rm -r cpp python CMakeLists.txt
}

environment() {
    "${2:-python3}" -m venv --clear "$work/$1"
    PATH=$work/$1/bin:$PATH
}

from_conda() {
    local name=$1
    shift
    [[ -d $work/$name ]] || micromamba create -qy -p "$work/$name" -c conda-forge "$@"
}

# The given Python prints the wheel's plan for the sample day, and its answers by every method.
same_answers() {
    "$@" -m waitcast "${day[@]}" | diff "$work/day.txt" -
    PYTHONPATH=${PYTHONPATH:+$PYTHONPATH:}tests "$@" -m support.engines "$work/answers.json"
}

installs() {
    environment "$1"
    pip install "$2"
    outside
    same_answers python
}

passes_tests() {
    python -c 'import sys, numpy; print("Python", sys.version.split()[0], "NumPy", numpy.__version__)'
    same_answers python
    python -m pytest -n auto --dist worksteal -q
}

check_workflow() {
    from_conda linters actionlint shellcheck
    clone
    PATH=$work/linters/bin:$PATH
    actionlint
    shellcheck .ci/run tools/*.sh
}

check_packages() {
    environment packaging
    pip install build auditwheel patchelf twine
    clone
    rm -rf "$work/dist"
    python -m build --outdir dist . --quiet # the wheel is built from the sdist
    auditwheel repair --wheel-dir "$work/dist" dist/*.whl 2>/dev/null
    cp dist/*.tar.gz "$work/dist"
    twine check --strict "$work"/dist/*

    diff <(git ls-files | grep -Ev '^\.(ci|github)/' | sort) \
        <(tar tf dist/*.tar.gz | cut -d/ -f2- | grep -vx PKG-INFO | sort)
    diff <({ git -C python ls-files && ls LICENSE cpp/vendor/eigen/COPYING.*; } | sort) \
        <(python -m zipfile -l "$work"/dist/*.whl | awk 'NR > 1 { print $1 }' |
            sed 's|.*dist-info/licenses/||' | grep -Ev '/$|^$|dist-info|_core\..*\.so' | sort)
}

# The checks after this one compare with its answers.
check_wheel() {
    environment wheel
    pip install "$work"/dist/*.whl
    outside
    rm -f "$work/answers.json"
    waitcast "${day[@]}" | tee "$work/day.txt"
    PYTHONPATH=tests python -m support.engines "$work/answers.json"
}

check_sdist() { installs sdist "$work"/dist/*.tar.gz; }

check_git() { installs git "git+file://$repository@$(git -C "$repository" rev-parse HEAD)"; }

check_readme() {
    environment readme
    clone
    pip install .
    waitcast "${day[@]}" | diff "$work/day.txt" -
    pip install ".[test]"
    python -m pytest
}

check_valgrind() {
    outside
    PYTHONMALLOC=malloc same_answers valgrind -q --error-exitcode=1 \
        --suppressions=tools/valgrind.supp "$work/wheel/bin/python"
}

check_no_avx() {
    outside
    OPENBLAS_CORETYPE=Nehalem same_answers qemu-x86_64 -cpu Nehalem "$work/wheel/bin/python" | grep portable
}

check_clang() {
    clone
    CXX=${CLANG:-clang++} installs clang .
}

check_aarch64() {
    from_conda arm --platform linux-aarch64 python=3.12
    printf '#!/bin/sh\nexec qemu-aarch64 -L /usr/aarch64-linux-gnu %q "$@"\n' \
        "$work/arm/bin/python" >"$work/arm-python"
    chmod +x "$work/arm-python"
    environment cross
    pip install cmake ninja pybind11
    clone
    cmake -B build -G Ninja -DCMAKE_BUILD_TYPE=Release -DWAITCAST_{STRICT,ONE_OFF}=ON \
        -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
        -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DPython_EXECUTABLE="$work/arm-python" \
        -DPython_INCLUDE_DIR="$work/arm/include/python3.12" \
        -Dpybind11_DIR="$(python -m pybind11 --cmakedir)" >/dev/null
    ninja -C build --quiet -k 0
    cmake --install build --prefix python
    python tools/requirements.py >requirements.txt
    pip install --target python -r requirements.txt --only-binary :all: --python-version 3.12 \
        --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64
    PYTHONPATH=python same_answers "$work/arm-python"
}

check_threads() {
    environment threads
    clone
    pip install "$(echo "$work"/dist/*.whl)[test]"
    tools/sanitize.sh build thread "$work/threads/sanitized"
    tools/sanitize.sh test thread "$work/threads/sanitized"
}

check_oldest() {
    from_conda python-oldest python=3.10
    clone
    python3 tools/requirements.py --oldest >oldest.txt
    environment oldest "$work/python-oldest/bin/python"
    pip install -r oldest.txt "cmake==3.21.*" ninja
    pip install --no-build-isolation .
    passes_tests
}

check_newest() {
    from_conda python-newest python
    environment newest "$work/python-newest/bin/python"
    clone
    pip install ".[test]"
    passes_tests
}

(($#)) || set -- "${all[@]}"
failed=()
for check; do
    printf '\n== %s\n' "$check"
    # Not `if (...)` or `(...) ||`, in which a failing command would not end the check.
    set +e
    (set -e; "check_$check")
    status=$?
    set -e
    ((status == 0)) || failed+=("$check")
done
echo "$(($# - ${#failed[@]})) passed, ${#failed[@]} failed ${failed[*]}"
((${#failed[@]} == 0))
