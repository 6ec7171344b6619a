#pragma once

// The spans of constant staffing after an arrival, as in section 3 of Green and Soares, "Computing
// time-dependent waiting time probabilities in M(t)/M/s(t) queueing systems". The paper takes the
// chance p_n(t) of n in the system as given; here it comes with the customer.

#include <vector>

#include "papers/matrix/budget.hpp"
#include "papers/matrix/customers.hpp"

namespace waitcast::poisson {

using matrix::Budget;
using matrix::Customer;

enum class Bound { none, lower, upper };

struct Stage {
    // The customer is answered once n less the completions is below this. Under `preempt` it is
    // s_i. Under `finish` leavers take their customers along, so it grows by the joiners instead.
    Count level;
    double throughput;
    double length;

    double completions() const { return throughput > 0 ? throughput * length : 0; }  // y_i
};

struct Stages {
    std::vector<Stage> list;
    bool outlast_wait;  // The list stops early, since the wait is sure to end within it.
};

// The stages of the first `time` of a wait; a change at that very time makes one of no length.
// With `to_the_last`, the list stops early only where everyone found is sure to have been served.
Stages stages(const Schedule& schedule, const Customer& customer, double time, bool to_the_last,
              Budget& budget);

// A function of n that is known from `first` on, and taken as 0 elsewhere.
template <class Value>
struct ByNumber {
    Count first = 0;
    std::vector<Value> values;

    Count last() const { return first + static_cast<Count>(values.size()) - 1; }
    const Value& operator[](Count n) const { return values[n - first]; }
};

// For each stage, the range of n that the customer is likely to have as it starts.
std::vector<std::pair<Count, Count>> likely_numbers(const std::vector<Stage>& stages,
                                                    const Customer& customer);

}  // namespace waitcast::poisson
