#pragma once

#include <cstdint>
#include <vector>

#include "model/errors.hpp"
#include "model/model.hpp"

namespace waitcast::simulation {

[[noreturn]] inline void refuse_long_queue() {
    throw LimitError(
        "queue-too-long",
        "A queue passes the simulator's limit of 4,000,000 {#customers}. Add {#servers}.");
}

struct Customer {
    static constexpr std::int32_t none = -1;

    double arrival;
    double work;  // that is left, with a mean of 1 at first
    double patience;
    double first_call = arrival;
    std::uint64_t identity = 0;  // decides the random numbers of a redial
    std::int32_t cell = none;    // where the visit is to be counted
    std::int32_t record = none;
    bool real = true;  // False for a virtual customer, and for one who is known to have left.
};

// Customers in order of arrival, in a ring. Each has a ticket: its place among all who ever joined.
class Line {
public:
    bool empty() const { return head_ == tail_; }
    Count size() const { return tail_ - head_; }
    bool holds(Count ticket) const { return ticket >= head_; }
    Customer& operator[](Count ticket) { return ring_[ticket & mask_]; }
    Customer& front() { return (*this)[head_]; }

    // The ticket.
    Count push(const Customer& customer) {
        if (size() > mask_) grow();
        (*this)[tail_] = customer;
        return tail_++;
    }

    void pop() { ++head_; }
    void clear() { head_ = tail_; }

private:
    void grow() {
        if (size() > 4 * max_count) refuse_long_queue();
        std::vector<Customer> larger(2 * ring_.size(), Customer{0, 0, 0});
        const Count mask = std::ssize(larger) - 1;
        for (Count ticket = head_; ticket < tail_; ++ticket)
            larger[ticket & mask] = (*this)[ticket];
        ring_ = std::move(larger);
        mask_ = mask;
    }

    Count mask_ = 15, head_ = 0, tail_ = 0;
    std::vector<Customer> ring_ = std::vector<Customer>(mask_ + 1, Customer{0, 0, 0});
};

}  // namespace waitcast::simulation
