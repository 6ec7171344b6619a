#!/usr/bin/env bash
# Builds reference_values.cpp and the engines that it calls for other platforms, and runs it there.
#
#     tools/check_platforms.sh [windows] [aarch64] [native]
#
# From Debian, windows needs g++-mingw-w64-x86-64-posix, wine and wine64; aarch64 needs
# g++-aarch64-linux-gnu and qemu-user. Set PLATFORM_FOLDER to keep the objects between runs.
set -euo pipefail
repository=$(realpath "$(dirname "$0")/..")
work=$(realpath -m "${PLATFORM_FOLDER:-$(mktemp -d)}")
[[ -v PLATFORM_FOLDER ]] || trap 'rm -rf "$work"' EXIT

# Builds `check.exe` in the current folder with this compiler. Further flags ask for a second,
# AVX2 build of the inner loops, as in CMakeLists.txt.
build() {
    local sources
    sources=$(cd "$repository/cpp" &&
        printf '%s\n' {model,live,numerics,numerics/sampling,simulation}/*.cpp \
            exact/{.,chat,patience,population,priorities,waiting}/*.cpp |
        grep -Ev 'erlang|simulation/(conditional|counts|waits|warm_up)')
    [[ -f standard.hpp ]] || printf '#include <%s>\n' algorithm array chrono cmath functional \
        memory numeric optional span stdexcept vector >standard.hpp
    make --silent --jobs "$(nproc)" --file - CXX="$1" AVX2="${*:2}" \
        VPATH="$repository/cpp:$repository/tools" SOURCES="${sources//$'\n'/ }" <<'END'
FLAGS = -std=c++20 -O1 -Wall -Wextra -Wpedantic -Wshadow -Werror -Wno-psabi -fno-math-errno -pthread \
	-I$(firstword $(subst :, ,$(VPATH))) $(if $(AVX2),-DWAITCAST_HAS_AVX2)
OBJECTS = reference_values.o $(SOURCES:.cpp=.o) $(if $(AVX2),avx2.o)
check.exe: $(OBJECTS); $(CXX) -static -pthread $^ -o $@
standard.hpp.gch: standard.hpp; $(CXX) $(FLAGS) $< -o $@
avx2.o: numerics/kernels.cpp; $(CXX) $(FLAGS) $(AVX2) -DWAITCAST_BUILDING_AVX2 -MMD -c $< -o $@
%.o: %.cpp standard.hpp.gch; mkdir -p $(@D) && $(CXX) $(FLAGS) -include standard.hpp -MMD -c $< -o $@
-include $(OBJECTS:.o=.d)
END
}

avx2=(-mavx2 -mfma -ffp-contract=fast)

windows() {
    build x86_64-w64-mingw32-g++-posix "${avx2[@]}" -Wa,-muse-unaligned-vector-move
    export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree=;mshtml='
    wine check.exe
    WAITCAST_PORTABLE=1 wine check.exe
    wineserver --wait
}

aarch64() {
    build aarch64-linux-gnu-g++
    qemu-aarch64 check.exe
}

native() {
    build g++ "${avx2[@]}"
    ./check.exe
}

(($#)) || set -- windows aarch64
for platform; do
    case $platform in
    windows | aarch64 | native) ;;
    *) echo "No platform is called $platform. Use windows, aarch64 or native." >&2 && exit 2 ;;
    esac
    echo "== $platform"
    mkdir -p "$work/$platform"
    cd "$work/$platform"
    "$platform"
done
