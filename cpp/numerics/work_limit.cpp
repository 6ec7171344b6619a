#include "numerics/work_limit.hpp"

#include "model/errors.hpp"

namespace waitcast {
namespace {

thread_local WorkLimit* current = nullptr;

}  // namespace

WorkLimit::WorkLimit(Count intervals)
    : left_(1e11 + 5e8 * static_cast<double>(intervals)), outer_(current) {
    current = this;
}

WorkLimit::~WorkLimit() { current = outer_; }

void WorkLimit::spend(double updates) {
    foresee(updates);
    if (current != nullptr) current->left_ -= updates;
}

void WorkLimit::foresee(double updates) {
    if (current == nullptr || updates <= current->left_) return;
    throw InputError("too-much-work",
                     "So many {#customers} are displaced, before so long a queue, that the exact "
                     "method is past its limit of work. Let staffing fall in smaller steps, use "
                     "{@shift_end=finish}, or use {@method=simulation}.");
}

}  // namespace waitcast
