#include "papers/case/queue_path.hpp"

#include <algorithm>

#include "model/monitor.hpp"

namespace waitcast::conditional {

// An event that would fall after the time is dropped, since the rates have no memory.
void QueuePath::pass(const Rates& rates, double time) {
    const auto real = [](Count count) { return static_cast<double>(count); };
    Count present = present_, displaced = displaced_;
    sampling::Random random = random_;  // Local copies stay in registers.
    for (unsigned events = 1;; ++events) {
        const Count busy = std::min(present, rates.servers);
        const double arrival = present < rates.capacity ? rates.arrival : 0;
        const double relief =
            arrival + real(busy) * rates.service + real(displaced) * rates.displaced;
        const double total = relief + real(present - busy - displaced) * rates.abandon;
        if (total == 0 || (time -= random.exponential() / total) <= 0) break;
        const double drawn = random.uniform() * total;
        present += 2 * Count{drawn < arrival} - 1;
        if (displaced > 0) displaced -= drawn >= arrival && drawn <= relief;
        if (events % 65536 == 0) Monitor::poll();
    }
    present_ = present;
    displaced_ = displaced;
    random_ = random;
}

Count QueuePath::change(const Change& change, ShiftEnd rule) {
    const Count busy = std::min(present_, change.before);
    const Count beyond = std::max<Count>(busy + displaced_ - change.after, 0);
    if (rule != ShiftEnd::finish) {
        displaced_ = beyond;
        return 0;
    }
    Count leavers = change.rostered ? 0 : beyond;
    for (Count i = 0; change.rostered && i < change.leaving; ++i) {
        leavers += random_.below(change.before - i) < busy - leavers;
    }
    present_ -= leavers;
    return leavers;
}

}  // namespace waitcast::conditional
