#pragma once

#include <span>
#include <vector>

#include "model/schedule.hpp"
#include "papers/matrix/chances.hpp"

namespace waitcast::matrix {

struct Customer {
    double time;     // of arrival, on the schedule's clock
    Count interval;  // in force then
    Chances states;  // the states that mean a wait; whatever they lack of 1 is the chance of none
    State worst;     // the fullest that it could find, however unlikely
};

Customer observed_customer(const Schedule& schedule, double time, Count ahead, Count displaced);

// Customers who are admitted at these times, whatever the queue then holds.
std::vector<Customer> unobserved_customers(const Schedule& schedule, std::span<const double> times);

// The wait if nobody ahead ever left, so that only joining servers could end it.
double longest_wait(const Schedule& schedule, const Customer& customer);

}  // namespace waitcast::matrix
