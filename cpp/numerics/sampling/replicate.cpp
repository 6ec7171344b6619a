#include "numerics/sampling/replicate.hpp"

#include <atomic>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>

#include "model/monitor.hpp"

namespace waitcast::sampling {
namespace {

constexpr double steps_in_a_batch = 1e5;
constexpr double most_bytes = 1e9;

struct Stopped {};

// Threads that work through the jobs. Destroying this object stops them.
class Workers {
public:
    Workers(Count jobs, Count window, const std::function<void(Count)>& work)
        : jobs_(jobs), window_(window), work_(work), ready_(window) {}

    ~Workers() {
        change([&] { stopped_ = true; });
        for (std::thread& thread : threads_) thread.join();
    }

    // Whether any thread started: the system may refuse some or all.
    bool start(Count threads) {
        try {
            for (Count i = 0; i < threads; ++i) threads_.emplace_back([this] { serve(); });
        } catch (const std::system_error&) {
        }
        return !threads_.empty();
    }

    void await(Count job) {
        const auto over = [&] { return failure_ || ready_[job % window_]; };
        std::unique_lock lock(mutex_);
        while (!changed_.wait_for(lock, std::chrono::milliseconds(20), over)) {
            lock.unlock();
            Monitor::poll();
            lock.lock();
        }
        if (failure_) std::rethrow_exception(failure_);
    }

    void release(Count job) {
        change([&] {
            ready_[job % window_] = false;
            collected_ = job + 1;
        });
    }

private:
    template <class Change>
    void change(Change&& apply) {
        const std::lock_guard lock(mutex_);
        apply();
        changed_.notify_all();
    }

    std::optional<Count> claim() {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return stopped_ || next_ < collected_ + window_; });
        if (stopped_ || next_ == jobs_) return std::nullopt;
        return next_++;
    }

    void serve() {
        try {
            const Monitor monitor([&](double) {
                if (stopped_) throw Stopped{};
            });
            while (const auto job = claim()) {
                work_(*job);
                change([&] { ready_[*job % window_] = true; });
            }
        } catch (const Stopped&) {
        } catch (...) {
            change([&] { failure_ = failure_ ? failure_ : std::current_exception(); });
        }
    }

    const Count jobs_, window_;
    const std::function<void(Count)>& work_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<char> ready_;
    Count next_ = 0, collected_ = 0;
    std::atomic<bool> stopped_ = false;
    std::exception_ptr failure_;
    std::vector<std::thread> threads_;
};

}  // namespace

void run_in_order(Count jobs, Count threads, Count window, const std::function<void(Count)>& work,
                  const std::function<void(Count)>& collect) {
    Workers workers(jobs, window, work);
    const bool shared = threads > 1 && workers.start(threads);
    for (Count job = 0; job < jobs; ++job) {
        shared ? workers.await(job) : work(job);
        collect(job);
        workers.release(job);
        Monitor::report(static_cast<double>(job + 1) / static_cast<double>(jobs));
    }
}

Count batch_size(Count replications, Cost cost) {
    // Large enough that merging is a small part of the work, but leaving work for many threads.
    const double worthwhile = std::max(steps_in_a_batch, cost.bytes) / std::max(cost.steps, 1.0);
    const double shared = static_cast<double>(replications) / 16;
    return static_cast<Count>(std::ceil(std::max(std::min(worthwhile, shared), 1.0)));
}

Count usable_threads(Count threads, Count batches, Cost cost) {
    const auto affordable = static_cast<Count>(most_bytes / (3 * std::max(cost.bytes, 1.0)));
    return std::max<Count>(std::min({threads, batches, affordable}), 1);
}

}  // namespace waitcast::sampling
