#pragma once

// A periodic run in which more arrive than the servers can clear.

#include "model/schedule.hpp"
#include "numerics/state_vector.hpp"

namespace waitcast::exact {

// Throws NoRegimeError where a periodic run would grow without end, or past the limit on
// customers.
void check_periodic_regime(const Schedule& schedule);

// Where only hanging up or a capacity ends the growth, the queue may take thousands of periods to
// build up. This is then a guess at the number in system as a period ends, and otherwise empty.
// It refuses what check_periodic_regime does.
StateRange standing_queue(const Schedule& schedule);

}  // namespace waitcast::exact
