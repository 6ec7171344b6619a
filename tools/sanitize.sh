#!/usr/bin/env bash
# Builds the package into FOLDER with g++'s sanitizers, or tests that build. Linux only.
#
#     tools/sanitize.sh build address|thread FOLDER
#     tools/sanitize.sh test address|thread FOLDER [pytest's arguments]
#
# "address" includes undefined behaviour. The active Python must have the test extra.
set -euo pipefail
action=${1:?build or test} kind=${2:?address or thread} folder=$(realpath -m "${3:?a folder}")
shift 3
cd "$(dirname "$0")/.."

case $kind in
address)
    sanitizers=address,undefined,float-cast-overflow runtime=libasan.so
    tests=(tests/runtime/test_{threads,portable_path}.py tests/methods/{erlang,papers/laplace}
        tests/methods/exact/test_{awkward_cases,closed_forms,large_falls}.py)
    ;;
thread)
    sanitizers=thread runtime=libtsan.so
    tests=(tests/runtime/test_threads.py tests/planning/batches/test_many.py
        tests/methods/simulation/test_sampling_options.py)
    ;;
*) echo "No sanitizer is called $kind. Use address or thread." >&2 && exit 2 ;;
esac

if [[ $action == build ]]; then
    CXX=g++ SKBUILD_CMAKE_DEFINE="WAITCAST_SANITIZE=$sanitizers" SKBUILD_INSTALL_STRIP=false \
        exec python -m pip install --quiet --no-deps --upgrade --target "$folder" .
fi

# Python is not built with the sanitizer, so its runtime must be loaded first, and the C++ library
# with it for exceptions to work. Python frees little at exit, which rules out the leak check.
preload="$(g++ -print-file-name="$runtime") $(g++ -print-file-name=libstdc++.so)"
python=$(python -c 'import sys; print(sys.executable)')
export PYTHONPATH=$folder OPENBLAS_NUM_THREADS=1 UBSAN_OPTIONS=print_stacktrace=1
export ASAN_OPTIONS=detect_leaks=0 TSAN_OPTIONS="halt_on_error=1 ignore_noninstrumented_modules=1"

# Without the build in FOLDER, the tests would pass on an ordinary one.
grep -q "${runtime%.so}" "$folder"/waitcast/_core*.so

# --capture=sys lets a report through when the sanitizer ends the process.
(($#)) || set -- "${tests[@]}"
LD_PRELOAD=$preload exec "$python" -m pytest -n auto --dist worksteal -q --capture=sys "$@"
