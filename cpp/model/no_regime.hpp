#pragma once

// What every engine says of a queue that grows without end.

#include "model/errors.hpp"

namespace waitcast {

[[noreturn]] inline void refuse_steady_start() {
    throw NoRegimeError(
        "no-steady-start",
        "The first interval has no steady state: its load is at least its {#servers}, and nobody "
        "leaves the queue. Use {@start=empty}, or add {#servers} or {@patience}.");
}

[[noreturn]] inline void refuse_periodic_start() {
    throw NoRegimeError("no-periodic-start",
                        "The queue has no periodic regime: more {#customers} arrive in a period "
                        "than the {#servers} can clear, and nobody leaves. Use {@start=empty}, or "
                        "add {#servers} or {@patience}.");
}

}  // namespace waitcast
