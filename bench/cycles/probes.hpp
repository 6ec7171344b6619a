#pragma once

// Loops that show what this CPU can do at best, on the widest vectors of the build. The empty asm
// statements keep the compiler from merging or dropping operations.

#include <functional>
#include <string>
#include <utility>
#include <vector>

// A call to time, and the number of operations or states that it works through.
struct Timed {
    std::string name;
    double count;
    std::function<void()> call;
};

#ifdef WAITCAST_BUILDING_AVX2
constexpr int vector_width = 4;
#else
constexpr int vector_width = 2;
#endif

using Vector = double __attribute__((vector_size(8 * vector_width)));

inline Vector opaque(Vector v) {
#ifdef __aarch64__
    asm volatile("" : "+w"(v));
#else
    asm volatile("" : "+x"(v));
#endif
    return v;
}

constexpr int probe_turns = 1000;
constexpr int unrolled = 12;

// An addition of two integer registers takes one cycle on any current CPU.
inline Timed cycle() {
    return {"cycle", probe_turns * unrolled, [] {
                long sum = 0, step = 1;
                asm volatile("" : "+r"(step));
                for (int turn = 0; turn < probe_turns; ++turn) {
#pragma GCC unroll 12
                    for (int i = 0; i < unrolled; ++i) {
                        sum += step;
                        asm volatile("" : "+r"(sum));
                    }
                }
            }};
}

// One chain gives an operation's latency; many give the time between independent operations.
template <int Chains, typename Operation>
Timed probe(std::string name, Operation operation) {
    return {std::move(name), probe_turns * unrolled, [operation] {
                const Vector operand = opaque(Vector{} + 1.0000001);
                Vector values[Chains];
                for (Vector& value : values) value = opaque(operand);
                for (int turn = 0; turn < probe_turns; ++turn) {
#pragma GCC unroll 12
                    for (int i = 0; i < unrolled; ++i) {
                        values[i % Chains] = opaque(operation(values[i % Chains], operand, i));
                    }
                }
            }};
}

inline std::vector<Timed> probes() {
    static volatile Vector memory[unrolled];
    const auto add = [](Vector x, Vector y, int) { return x + y; };
    const auto multiply = [](Vector x, Vector y, int) { return x * y; };
    const auto multiply_add = [](Vector x, Vector y, int) { return x * y + y; };
    const auto divide = [](Vector x, Vector y, int) { return x / y; };
    const auto load = [](Vector, Vector, int i) -> Vector { return memory[i]; };
    const auto store = [](Vector x, Vector, int i) {
        memory[i] = x;
        return x;
    };
    return {probe<1>("latency add", add),
            probe<1>("latency multiply", multiply),
            probe<1>("latency multiply-add", multiply_add),
            probe<1>("latency divide", divide),
            probe<unrolled>("issue multiply", multiply),
            probe<unrolled>("issue divide", divide),
            probe<unrolled>("issue load", load),
            probe<unrolled>("issue store", store)};
}
