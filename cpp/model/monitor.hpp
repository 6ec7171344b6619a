#pragma once

#include <chrono>
#include <functional>

namespace waitcast {

// While one exists, long work on its thread calls back now and then with the share done.
// The callback stops the work by throwing.
class Monitor {
public:
    explicit Monitor(std::function<void(double)> callback);
    ~Monitor();
    Monitor(const Monitor&) = delete;
    Monitor& operator=(const Monitor&) = delete;

    // Cheap enough to call every microsecond. The callback may itself run an engine, so hold no
    // thread-local scratch space across these calls.
    static void poll();
    static void report(double done);

private:
    std::function<void(double)> callback_;
    std::chrono::steady_clock::time_point due_;
    double done_ = 0;
    Monitor* outer_;
};

}  // namespace waitcast
