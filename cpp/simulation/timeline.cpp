#include "simulation/timeline.hpp"

#include <algorithm>
#include <cmath>

namespace waitcast::simulation {

Timeline::Timeline(const Schedule& schedule) : horizon_(schedule.edge(schedule.intervals())) {
    const auto work_until = [&](double time) {
        return stages_.back().work + (time - stages_.back().begin) * stages_.back().speed;
    };
    stages_.push_back({0, schedule.change(0), schedule.rates(0).service, 0});
    for (Count k = 1; k < schedule.intervals() + !schedule.periodic(); ++k) {
        if (!schedule.changes_at(k)) continue;
        const double begin = schedule.edge(k);
        stages_.push_back(
            {begin, schedule.change(k), schedule.rates(k).service, work_until(begin)});
        one_speed_ &= stages_.back().speed == stages_.front().speed;
    }
    lap_work_ = work_until(horizon_);
    // Without servers nothing matters, and a wait must not look for one for ever.
    repeats_ = schedule.periodic() && !schedule.unstaffed() &&
               (stages_.size() > 1 || stages_[0].change.leaving > 0);
}

template <class Key>
Count Timeline::last_stage_by(double value, Key key) const {
    const auto later = std::ranges::upper_bound(stages_.begin() + 1, stages_.end(), value, {}, key);
    return later - stages_.begin() - 1;
}

Timeline::Place Timeline::place(double time) const {
    const double lap = repeats_ ? std::floor(time / horizon_) : 0;
    return {last_stage_by(time - lap * horizon_, &Stage::begin), lap};
}

Timeline::Place Timeline::next(Place place) const {
    if (place.stage + 1 < std::ssize(stages_)) return {place.stage + 1, place.lap};
    return {0, place.lap + 1};
}

double Timeline::end(Place place) const {
    return repeats_ || place.stage + 1 < std::ssize(stages_) ? begin(next(place)) : infinity;
}

double Timeline::work_by(double time, Place place) const {
    return place.lap * lap_work_ + stage(place).work + (time - begin(place)) * stage(place).speed;
}

double Timeline::time_of(double work) const {
    const double lap = repeats_ ? std::floor(work / lap_work_) : 0;
    work -= lap * lap_work_;
    const Place place{last_stage_by(work, &Stage::work), lap};
    return begin(place) + (work - stage(place).work) / stage(place).speed;
}

}  // namespace waitcast::simulation
