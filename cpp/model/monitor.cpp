#include "model/monitor.hpp"

#include <algorithm>

namespace waitcast {
namespace {

constexpr std::chrono::milliseconds pause{50};
thread_local Monitor* current = nullptr;

}  // namespace

Monitor::Monitor(std::function<void(double)> callback)
    : callback_(std::move(callback)),
      due_(std::chrono::steady_clock::now() + pause),
      outer_(current) {
    current = this;
}

Monitor::~Monitor() { current = outer_; }

void Monitor::poll() {
    if (current == nullptr || std::chrono::steady_clock::now() < current->due_) return;
    current->callback_(current->done_);
    current->due_ = std::chrono::steady_clock::now() + pause;
}

void Monitor::report(double done) {
    if (current != nullptr) current->done_ = std::max(current->done_, done);
    poll();
}

}  // namespace waitcast
