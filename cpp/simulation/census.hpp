#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "model/model.hpp"

namespace waitcast::simulation {

// The number in the system at rising times, which only a capacity needs.
class Census {
public:
    void clear() {
        exits_.clear();
        cancelled_.clear();
    }

    void enter(double exit) { push(exits_, exit); }

    void move(double old_exit, double new_exit) {
        push(cancelled_, old_exit);
        push(exits_, new_exit);
    }

    Count present(double time) { return later(exits_, time) - later(cancelled_, time); }

private:
    static void push(std::vector<double>& heap, double time) {
        heap.push_back(time);
        std::ranges::push_heap(heap, std::greater{});
    }

    static Count later(std::vector<double>& heap, double time) {
        while (!heap.empty() && heap.front() <= time) {
            std::ranges::pop_heap(heap, std::greater{});
            heap.pop_back();
        }
        return std::ssize(heap);
    }

    std::vector<double> exits_, cancelled_;
};

}  // namespace waitcast::simulation
