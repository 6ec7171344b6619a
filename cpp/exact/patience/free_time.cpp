#include "exact/patience/free_time.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "exact/patience/recurrence.hpp"

namespace waitcast::exact {
namespace {

constexpr double most_kept = 100'000;

bool same_step(double one, double other) { return std::abs(one - other) <= 1e-10 * other; }

}  // namespace

Count FateGrid::place(double least, double width) const {
    const double steps = std::round(least / step_);
    const bool on_grid = same_step(width, step_) && std::abs(least - steps * step_) < 1e-7 * step_;
    return on_grid && steps < most_kept ? static_cast<Count>(steps) : -1;
}

Fates FateGrid::cell(double least, double one, double other) {
    const Count at = same_step(other, step_) ? place(least, one) : -1;
    if (at < 0) return table_.rectangle(least, one, other);
    while (std::ssize(cells_) <= at) {
        cells_.push_back(
            table_.rectangle(static_cast<double>(cells_.size()) * step_, step_, step_));
    }
    return cells_[at];
}

FateGrid::Edge FateGrid::edge(double least, double width) {
    const auto compute = [&](double from) {
        return Edge{table_.rectangle(from, width, 0), table_.tilt(from, width)};
    };
    const Count at = place(least, width);
    if (at < 0) return compute(least);
    while (std::ssize(edges_) <= at) {
        edges_.push_back(compute(static_cast<double>(edges_.size()) * step_));
    }
    return edges_[at];
}

double FreeTime::pass_ahead(const Pulse& pulse, double jumping, FateGrid& grid) {
    const double midway = pulse.midway();
    const FateGrid::Edge edge = grid.edge(stretch.start - pulse.end, pulse.width);
    beyond_ = reached_ + midway * jumping;
    reached_ += jumping;
    waited_before += pulse.arrivals * beyond_ * edge.mean[fate::actual_wait];
    if (!places.empty()) {
        // A jump stops here, and those who stay use up the new servers one by one.
        const double takers = pulse.arrivals * edge.mean[fate::answered];
        const double damping = 1 / (1 + midway * takers);
        double met = 0, growth = jumping;
        for (auto place = places.rbegin(); place != places.rend(); ++place) {
            const double chance = (*place + midway * jumping) * damping;
            *place += jumping - takers * chance;
            jumping = takers * chance;
            met += chance;
        }
        growth -= jumping;
        beyond_ -= met;
        add_fates(fates_, edge.mean, met);
        add_fates(fates_, edge.tilt, -growth);
    }
    const bool slides = same_step(pulse.width, stretch.step);
    return sweep(pulse, 0, slides ? pulse.steps_left : 0, jumping, grid);
}

double FreeTime::pass_within(const Pulse& pulse, Count first, double jumping, FateGrid& grid) {
    return sweep(pulse, first, -first, jumping, grid);
}

// Cell j uses slot j + shift.
double FreeTime::sweep(const Pulse& pulse, Count first, Count shift, double jumping,
                       FateGrid& grid) {
    if (stretch.rates.servers == 0) return jumping;
    const double origin = stretch.start - pulse.end - static_cast<double>(shift) * stretch.step;
    if (pulse.width > 0 && !same_step(pulse.width, stretch.step)) close_slots(grid);
    if (first_slot_ == end_slot_) {
        origin_ = origin;
        width_ = pulse.width;
    }
    const double midway = pulse.midway();
    const Count size = std::ssize(cells) - first;
    const Count slot = first + shift;
    if (size > 0) {
        prepare(pulse, slot, slot + size, grid);
        flux_.resize(size + 1);
        double* const mass = &cells[first];
        double* const flux = flux_.data();
        double* const met = &met_[slot];
        const double* const lifted = &lifted_[slot];
        flux[0] = jumping;
        for (Count j = 0; j < size; ++j) flux[j + 1] = lifted[j] * mass[j];
        jumping = run_recurrence<1>(&passed_[slot], flux + 1, size, jumping);
        if (stretch.endless) {
            // Somebody waits at u once an arrival who meets T > u has the patience to.
            queue_.resize(size);
            for (Count j = 0; j < size; ++j) {
                const double in_cell = mass[j] - midway * (flux[j + 1] - flux[j]);
                const double takers = staying_[slot + j];
                queue_[j] += (beyond_ - in_cell / 2 - queue_[j]) * takers / (1 + midway * takers);
                beyond_ -= in_cell;
            }
        }
        for (Count j = 0; j < size; ++j) {
            const double lost = flux[j + 1] - flux[j];
            met[j] += mass[j] - midway * lost;
            mass[j] -= lost;
        }
    }
    for (Count j = std::max<Count>(std::ssize(cells), first);
         j < stretch.steps && std::abs(jumping) > negligible; ++j) {
        prepare(pulse, j + shift, j + shift + 1, grid);
        cells.resize(j + 1);
        cells[j] = jumping * (1 - passed_[j + shift]);
        met_[j + shift] += midway * cells[j];
        jumping -= cells[j];
    }
    return jumping;
}

void FreeTime::prepare(const Pulse& pulse, Count first, Count end, FateGrid& grid) {
    if (first >= first_slot_ && end <= end_slot_) return;
    if (first_slot_ == end_slot_) first_slot_ = end_slot_ = first;
    if (std::ssize(met_) < end) {
        for (auto* array : {&staying_, &lifted_, &passed_, &met_}) array->resize(2 * end);
    }
    const double completions = stretch.rates.throughput() * stretch.step;
    const auto fill = [&](Count slot) {
        const double least = origin_ + static_cast<double>(slot) * stretch.step;
        const double takers =
            pulse.arrivals * grid.cell(least, width_, stretch.step)[fate::answered];
        const double damping = 1 / (1 + pulse.midway() * takers + completions / 2);
        staying_[slot] = takers;
        lifted_[slot] = takers * damping;
        passed_[slot] = 1 - completions * damping;
        met_[slot] = 0;
    };
    while (first_slot_ > first) fill(--first_slot_);
    while (end_slot_ < end) fill(end_slot_++);
}

void FreeTime::close_slots(FateGrid& grid) {
    for (Count slot = first_slot_; slot < end_slot_; ++slot) {
        const double least = origin_ + static_cast<double>(slot) * stretch.step;
        add_fates(fates_, grid.cell(least, width_, stretch.step), met_[slot]);
    }
    first_slot_ = end_slot_ = 0;
}

Fates FreeTime::take_fates(FateGrid& grid) {
    close_slots(grid);
    return std::exchange(fates_, {});
}

double FreeTime::time_with_queue() const {
    return stretch.step * std::accumulate(queue_.begin(), queue_.end(), 0.0);
}

}  // namespace waitcast::exact
