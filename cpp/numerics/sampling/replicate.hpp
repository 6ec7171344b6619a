#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <type_traits>
#include <vector>

#include "model/model.hpp"

namespace waitcast::sampling {

struct Sampling {
    Count replications;
    std::uint64_t seed;
    Count threads;
};

// Calls work(i) for each i below `jobs` on other threads, and collect(i) in order on this one.
// Job i starts only once job i - `window` has been collected.
void run_in_order(Count jobs, Count threads, Count window, const std::function<void(Count)>& work,
                  const std::function<void(Count)>& collect);

// How much one call of `run` below takes, roughly.
struct Cost {
    double steps;                // for each replication, of some tens of nanoseconds each
    double bytes = 0;            // of its result, however many replications that holds
    bool keeps_records = false;  // The result also grows with its customers.
};

Count batch_size(Count replications, Cost cost);
Count usable_threads(Count threads, Count batches, Cost cost);

// Calls run(first, end) for batches of replications on several threads, and hands each result to
// merge(result) in order, on the calling thread. Batches do not depend on the number of threads,
// so neither does any sum, and only a few results exist at once. `run` should call Monitor::poll()
// when it is long; progress is reported here, and an exception from either function stops all.
template <class Run, class Merge>
void replicate(const Sampling& sampling, Cost cost, Run&& run, Merge&& merge) {
    const Count size = batch_size(sampling.replications, cost);
    const Count batches = (sampling.replications + size - 1) / size;
    const Count threads = usable_threads(sampling.threads, batches, cost);
    // Small results may queue longer, so that no thread idles while this one waits for a core.
    const Count window = (cost.bytes < 1e6 && !cost.keeps_records ? 16 : 3) * threads;
    std::vector<std::optional<std::invoke_result_t<Run&, Count, Count>>> results(window);
    run_in_order(
        batches, threads, window,
        [&](Count i) {
            results[i % window].emplace(
                run(i * size, std::min((i + 1) * size, sampling.replications)));
        },
        [&](Count i) {
            merge(*results[i % window]);
            results[i % window].reset();
        });
}

}  // namespace waitcast::sampling
