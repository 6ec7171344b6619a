#pragma once

#include <vector>

#include "model/schedule.hpp"

namespace waitcast::simulation {

// A schedule as stages of constant staffing and speed. It also reaches back before time 0, for a
// warm-up: a periodic schedule repeats, and any other has always been in its first stage.
class Timeline {
public:
    struct Stage {
        double begin;
        Change change;  // as it begins
        double speed;
        double work;  // that one server does from time 0 to `begin`
    };

    struct Place {
        Count stage;
        double lap;
    };

    explicit Timeline(const Schedule& schedule);

    Place place(double time) const;
    Place next(Place place) const;
    const Stage& stage(Place place) const { return stages_[place.stage]; }
    double begin(Place place) const { return place.lap * horizon_ + stage(place).begin; }
    double end(Place place) const;

    bool one_speed() const { return one_speed_; }

    // The work that one server does from time 0, and its inverse.
    double work_by(double time) const { return work_by(time, place(time)); }
    double work_by(double time, Place place) const;
    double time_of(double work) const;
    double work_between(double from, double to) const {
        return one_speed_ ? (to - from) * stages_[0].speed : work_by(to) - work_by(from);
    }

private:
    template <class Key>
    Count last_stage_by(double value, Key key) const;

    std::vector<Stage> stages_;
    double horizon_;
    double lap_work_;
    bool repeats_;
    bool one_speed_ = true;
};

}  // namespace waitcast::simulation
