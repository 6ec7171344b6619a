#include <cstdlib>
#include <string_view>

#include "numerics/kernels.hpp"

namespace waitcast {
namespace {

const Kernels& choose() {
    const char* portable = std::getenv("WAITCAST_PORTABLE");
    if (portable != nullptr && std::string_view(portable) == "1") return portable_kernels;
#ifdef WAITCAST_HAS_AVX2
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return avx2_kernels;
#endif
    return portable_kernels;
}

}  // namespace

const Kernels& kernels() {
    static const Kernels& chosen = choose();
    return chosen;
}

}  // namespace waitcast
