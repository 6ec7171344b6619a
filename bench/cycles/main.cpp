// Prints the cycles of each probe, and of each kernel on windows of the sizes given as arguments.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <list>
#include <numeric>

#include "numerics/kernels.hpp"
#include "probes.hpp"

namespace {

using namespace waitcast;

#ifdef WAITCAST_BUILDING_AVX2
const Kernels& built = avx2_kernels;
#else
const Kernels& built = portable_kernels;
#endif

constexpr int rounds = 1500;
constexpr int states_in_a_call = 5000;
constexpr int taps = 64;

// Eight standard deviations to either side of the load, in a queue with ample servers. The solves
// and jumps keep the total probability, so they can repeat for ever.
class Window {
public:
    explicit Window(int size) : size_(size) {
        const double load = size * size / 256.0, lowest = std::max(0.0, load - size / 2);
        const double pace = 1 / (load + lowest + size);
        for (int i = 0; i + 1 < size; ++i) {
            rise_[i] = load;
            fall_[i + 1] = lowest + i + 1;
            from_below_[i + 1] = pace * rise_[i];
            from_above_[i] = pace * fall_[i + 1];
        }
        for (int i = 0; i < size; ++i) {
            stay_[i] = 1 - pace * (rise_[i] + fall_[i]);
            x_[i] = now_[i + 1] = 1.0 / size;
        }
        factor();
    }

    void add_kernels(std::vector<Timed>& list) {
        const int repeats = 1 + states_in_a_call / size_;
        const auto add = [&](const std::string& name, int steps, void (Window::*kernel)()) {
            list.push_back(
                {name + " " + std::to_string(size_), 1.0 * repeats * size_ * steps, [=, this] {
                     for (int i = 0; i < repeats; ++i) (this->*kernel)();
                 }});
        };
        add("factor", 1, &Window::factor);
        add("solve", 1, &Window::solve);
        add("jump", 1, &Window::jump);
        add("correlate", taps, &Window::correlate);
    }

    // The solves and the jumps must each have settled on a distribution, and on the same one.
    bool settled() const {
        const auto close = [](double a, double b) { return std::abs(a - b) < 1e-4; };
        return close(std::accumulate(x_.begin(), x_.end(), 0.0), 1) &&
               std::equal(x_.begin(), x_.begin() + size_, now_.begin() + 1, close);
    }

private:
    using Doubles = std::vector<double>;
    static constexpr Complex4 shifts{{4, 8, 12, 16}, {16, 12, 8, 4}};
    static constexpr Complex4 weights{{1, 2, 3, 4}, {4, 3, 2, 1}};

    Doubles filled(double value = 0) const {
        return Doubles(size_ + taps + correlate_padding, value);
    }
    ChainView chain() const { return {rise_.data(), fall_.data(), loss_.data(), size_}; }

    void factor() { built.factor(chain(), shifts, inverse_.data()); }
    void solve() { built.solve(chain(), inverse_.data(), {}, weights, x_.data(), y_.data()); }
    void jump() {
        built.jump({from_below_.data(), stay_.data(), from_above_.data(), size_}, &now_[1],
                   &next_[1], 0.5, end_.data(), 0.5, mean_.data());
        now_.swap(next_);
    }
    void correlate() {
        built.correlate(ones_.data(), 0, size_ + taps, ones_.data(), taps, end_.data(), size_);
    }

    int size_;
    Doubles rise_ = filled(), fall_ = filled(), loss_ = filled(), x_ = filled();
    Doubles from_below_ = filled(), stay_ = filled(), from_above_ = filled();
    Doubles now_ = filled(), next_ = filled(), end_ = filled(), mean_ = filled(), ones_ = filled(1);
    std::vector<Complex4> inverse_ = std::vector<Complex4>(size_), y_ = inverse_;
};

// The calls are short and take turns, so each has a round that nothing interrupts.
std::vector<double> best_seconds(const std::vector<Timed>& list) {
    using Clock = std::chrono::steady_clock;
    std::vector<double> best(list.size(), HUGE_VAL);
    for (int round = 0; round < rounds; ++round) {
        for (std::size_t i = 0; i < list.size(); ++i) {
            list[i].call();  // warms the cache
            const auto started = Clock::now();
            for (int repeat = 0; repeat < 4; ++repeat) list[i].call();
            const std::chrono::duration<double> taken = Clock::now() - started;
            best[i] = std::min(best[i], taken.count() / (4 * list[i].count));
        }
    }
    return best;
}

}  // namespace

int main(int count, char** arguments) {
    std::vector<Timed> list = probes();
    list.push_back(cycle());
    const std::size_t clock = list.size() - 1;
    std::list<Window> windows;
    for (int i = 1; i < count; ++i) windows.emplace_back(std::atoi(arguments[i])).add_kernels(list);

    const std::vector<double> seconds = best_seconds(list);
    std::printf("width,%d\nhertz,%g\n", vector_width, 1 / seconds[clock]);
    for (std::size_t i = 0; i < list.size(); ++i) {
        std::printf("%s,%g\n", list[i].name.c_str(), seconds[i] / seconds[clock]);
    }
    return std::ranges::all_of(windows, &Window::settled) ? EXIT_SUCCESS : EXIT_FAILURE;
}
