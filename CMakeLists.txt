cmake_minimum_required(VERSION 3.21)
project(waitcast LANGUAGES CXX)

option(WAITCAST_STRICT "Treat compiler warnings as errors" OFF)
string(COMPARE NOTEQUAL "${SKBUILD}" "" under_pip)
option(WAITCAST_ONE_OFF "Compile in large pieces: quicker once, slower after an edit" ${under_pip})
set(WAITCAST_SANITIZE "" CACHE STRING "The sanitizers to build in, as -fsanitize takes them")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)
find_package(Threads REQUIRED)

add_library(settings INTERFACE)
target_include_directories(settings INTERFACE cpp)
if(MSVC)
  target_compile_options(settings INTERFACE /bigobj /utf-8)
else()
  # Not -mtls-dialect=gnu2, though it is faster: with glibc before 2.40, a thread's first use of
  # thread-local storage can then overwrite floating-point registers.
  target_compile_options(settings INTERFACE -Wall -Wextra -Wpedantic -Wshadow -fno-math-errno
                                            $<$<BOOL:${WAITCAST_STRICT}>:-Werror>)
endif()
if(WAITCAST_SANITIZE)
  target_compile_options(settings INTERFACE -fsanitize=${WAITCAST_SANITIZE}
                                            -fno-sanitize-recover=all -g1)
  # The bindings are slow to optimize, and take little of the run time.
  target_compile_options(settings INTERFACE $<IF:$<STREQUAL:$<TARGET_PROPERTY:NAME>,_core>,-O0,-Og>)
  target_compile_definitions(settings INTERFACE _GLIBCXX_ASSERTIONS)
  target_link_options(settings INTERFACE -fsanitize=${WAITCAST_SANITIZE})
endif()

# The engines, which know nothing of Python.
file(GLOB_RECURSE engine_sources CONFIGURE_DEPENDS cpp/*.cpp)
list(FILTER engine_sources EXCLUDE REGEX "/cpp/(bindings|vendor)/")
add_library(engines STATIC ${engine_sources})
target_link_libraries(engines PUBLIC settings Threads::Threads)

# Eigen is slow to compile and must stay out of the AVX2 build below, so one file alone includes it.
target_include_directories(engines SYSTEM PRIVATE cpp/vendor/eigen)
target_compile_definitions(engines PRIVATE EIGEN_MPL2_ONLY EIGEN_DONT_PARALLELIZE)
if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64|aarch64|arm64|ARM64")
  target_compile_definitions(engines PRIVATE EIGEN_DONT_VECTORIZE)  # that code is not vendored
endif()

# A second build of the inner loops, which is chosen at run time on CPUs that can run it.
if(NOT MSVC AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64"
   AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  add_library(avx2_kernels OBJECT cpp/numerics/kernels.cpp)
  target_link_libraries(avx2_kernels PRIVATE settings)
  target_compile_options(avx2_kernels PRIVATE -mavx2 -mfma -ffp-contract=fast)
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # There g++ aligns the stack to 16 bytes only, and yet spills AVX registers as if to 32.
    target_compile_options(avx2_kernels PRIVATE -Wa,-muse-unaligned-vector-move)
  endif()
  target_compile_definitions(avx2_kernels PRIVATE WAITCAST_BUILDING_AVX2)
  target_sources(engines PRIVATE $<TARGET_OBJECTS:avx2_kernels>)
  target_compile_definitions(engines PRIVATE WAITCAST_HAS_AVX2)
endif()

file(GLOB binding_sources CONFIGURE_DEPENDS cpp/bindings/*.cpp)
pybind11_add_module(_core NO_EXTRAS ${binding_sources})
target_link_libraries(_core PRIVATE engines)
install(TARGETS _core DESTINATION waitcast)

if(WAITCAST_ONE_OFF)
  # One unit instantiates pybind11 once, so names must differ between the files of cpp/bindings.
  set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  if(NOT CMAKE_CXX_COMPILER_LAUNCHER)  # compiler caches do badly with precompiled headers
    target_precompile_headers(engines PRIVATE <algorithm> <array> <chrono> <cmath> <functional>
                              <memory> <numeric> <optional> <span> <stdexcept> <vector>)
  endif()
endif()
