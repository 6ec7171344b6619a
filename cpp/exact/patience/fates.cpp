#include "exact/patience/fates.hpp"

#include <algorithm>
#include <cmath>

#include "model/monitor.hpp"

namespace waitcast::exact {
namespace {

constexpr double thin = 1e-5;  // A width below this share of a cell counts as 0.

Fates difference(Fates later, const Fates& earlier, double width) {
    for (std::size_t i = 0; i < fate::count; ++i) later[i] = (later[i] - earlier[i]) / width;
    return later;
}

}  // namespace

double Patience::survival(double time) const {
    return mean < infinity ? law.survival(time / mean) : 1 - law.balking();
}

double Patience::limited_mean(double time) const {
    return mean < infinity ? mean * law.limited_mean(time / mean) : (1 - law.balking()) * time;
}

FateTable::FateTable(const Patience& patience, const Threshold& threshold, double resolution,
                     double tolerance)
    : patience_(patience),
      threshold_(threshold),
      resolution_(resolution),
      step_tolerance_(std::min(tolerance / 100, 1e-6)),
      outlasts_short_(patience.survival(threshold.early)) {
    std::vector<double> breaks{0, threshold.within, threshold.early};
    if (patience.mean < infinity) {
        breaks.push_back(std::min(resolution, patience.mean));
        while (patience.survival(breaks.back()) > 1e-14) breaks.push_back(2 * breaks.back());
    }
    std::ranges::sort(breaks);
    for (std::size_t i = 0; i + 1 < breaks.size(); ++i) {
        if (breaks[i] == breaks[i + 1]) continue;
        split(breaks[i], breaks[i + 1], patience.survival(breaks[i]),
              patience.survival(breaks[i + 1]));
    }
    append(breaks.back(), patience.mean < infinity ? 0 : patience.survival(0));
}

double FateTable::bias() const { return 0.02 * std::pow(step_tolerance_, 2.0 / 3); }

// The survival function never rises, so its values at the two ends bound all between.
void FateTable::split(double from, double to, double first, double last) {
    const double cells = (to - from) / std::max(resolution_, from / 16);
    if ((first - last) * cells * cells <= step_tolerance_) {
        largest_jump_ = std::max(largest_jump_, first - last);
        const double area = patience_.limited_mean(to) - patience_.limited_mean(from);
        return append(from, std::max(last, std::min(area / (to - from), first)));
    }
    Monitor::poll();
    const double middle = (from + to) / 2;
    const double between = patience_.survival(middle);
    split(from, middle, first, between);
    split(middle, to, between, last);
}

void FateTable::append(double from, double staying) {
    Piece piece{};
    piece.value = fates_at(from, staying, from < threshold_.within, from < threshold_.early);
    piece.slope[fate::potential_wait] = 1;
    piece.slope[fate::actual_wait] = piece.slope[fate::answered_wait] = staying;
    if (!pieces_.empty()) {
        const Piece& last = pieces_.back();
        piece.value[fate::actual_wait] =
            last.value[fate::actual_wait] + (from - starts_.back()) * last.slope[fate::actual_wait];
        piece.once = once(from);
        piece.twice = twice(from);
    }
    starts_.push_back(from);
    pieces_.push_back(piece);
}

// All but the actual wait.
Fates FateTable::fates_at(double wait, double staying, bool in_time, bool is_short) const {
    Fates fates{};
    fates[fate::delayed] = 1;
    fates[fate::in_time] = in_time ? 1 : 0;
    fates[fate::answered] = staying;
    fates[fate::answered_in_time] = in_time ? staying : 0;
    fates[fate::abandoned_early] = 1 - (is_short ? staying : outlasts_short_);
    fates[fate::potential_wait] = wait;
    fates[fate::answered_wait] = wait * staying;
    return fates;
}

std::size_t FateTable::piece_of(double wait) const {
    return std::upper_bound(starts_.begin() + 1, starts_.end(), wait) - starts_.begin() - 1;
}

Fates FateTable::once(double wait) const {
    const std::size_t at = piece_of(wait);
    const double x = wait - starts_[at];
    Fates total = pieces_[at].once;
    add_fates(total, pieces_[at].value, x);
    add_fates(total, pieces_[at].slope, x * x / 2);
    return total;
}

Fates FateTable::twice(double wait) const {
    const std::size_t at = piece_of(wait);
    const double x = wait - starts_[at];
    Fates total = pieces_[at].twice;
    add_fates(total, pieces_[at].once, x);
    add_fates(total, pieces_[at].value, x * x / 2);
    add_fates(total, pieces_[at].slope, x * x * x / 6);
    return total;
}

Fates FateTable::rectangle(double least, double one, double other) const {
    least = std::max(least, 0.0);
    const auto [narrow, wide] = std::minmax(one, other);
    const double middle = least + (narrow + wide) / 2;
    if (wide < thin * resolution_) {
        // A customer whose patience ends as a server comes is answered.
        const double staying = patience_.survival(middle * (1 - 1e-12));
        Fates fates = fates_at(middle, staying, middle <= threshold_.within * (1 + 1e-12),
                               middle <= threshold_.early);
        fates[fate::actual_wait] = patience_.limited_mean(middle);
        return fates;
    }
    if (const std::size_t at = piece_of(least); at == piece_of(least + narrow + wide)) {
        Fates fates = pieces_[at].value;
        add_fates(fates, pieces_[at].slope, middle - starts_[at]);
        return fates;
    }
    if (narrow < thin * wide) {
        return difference(once(middle + wide / 2), once(middle - wide / 2), wide);
    }
    return difference(difference(twice(least + narrow + wide), twice(least + narrow), wide),
                      difference(twice(least + wide), twice(least), wide), narrow);
}

Fates FateTable::triangle(double width) const {
    return difference(twice(width), {}, width * width / 2);
}

Fates FateTable::tilt(double least, double width) const {
    Fates moment{};
    if (width < thin * resolution_) return moment;
    least = std::max(least, 0.0);
    if (const std::size_t at = piece_of(least); at == piece_of(least + width)) {
        add_fates(moment, pieces_[at].slope, width / 12);
        return moment;
    }
    add_fates(moment, once(least), 0.5 / width);
    add_fates(moment, once(least + width), 0.5 / width);
    add_fates(moment, difference(twice(least + width), twice(least), width), -1 / width);
    return moment;
}

}  // namespace waitcast::exact
