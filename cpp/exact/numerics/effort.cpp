#include "exact/numerics/effort.hpp"

#include "model/errors.hpp"

namespace waitcast::exact {
namespace {

thread_local Effort* current = nullptr;

}  // namespace

Effort::Effort(Count intervals)
    : left_(2e10 + 1e8 * static_cast<double>(intervals)), outer_(current) {
    current = this;
}

Effort::~Effort() { current = outer_; }

void Effort::spend(double updates) {
    if (current == nullptr || (current->left_ -= updates) >= 0) return;
    throw InputError(
        "So many customers are displaced, before so long a queue, that the exact method is past "
        "its "
        "limit of work. Let staffing fall in smaller steps, use shift_end=\"finish\", or use "
        "method=\"simulation\".");
}

}  // namespace waitcast::exact
