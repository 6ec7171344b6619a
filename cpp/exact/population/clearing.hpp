#pragma once

// What follows the last edge of a run that is not periodic: nobody arrives, and the last crew
// serves until the system is empty.

#include "numerics/state_vector.hpp"

namespace waitcast::exact {

struct Clearing {
    double work = 0;  // expected server time, with that of servers who hold a displaced customer
    double time = 0;  // expected until nobody is waiting; infinite if somebody waits for ever
};

// From a population that these rates' servers have just taken over.
Clearing clearing_of(const StateVector& population, const Rates& rates, ShiftEnd shift_end);

}  // namespace waitcast::exact
