#pragma once

#include <vector>

#include "model/model.hpp"

namespace waitcast::matrix {

// The papers' (r, q), with q counted together with those whom the servers on duty hold.
// Where `Model::counts_displaced` is false, everyone is `present`.
struct State {
    Count displaced = 0;
    Count present = 0;
};

// The states from `low` to `high`. Each number displaced is a level: one block of the generator.
struct Box {
    State low{0, 0};
    State high{-1, -1};

    Count levels() const { return high.displaced - low.displaced + 1; }
    Count width() const { return high.present - low.present + 1; }
    Count size() const { return levels() * width(); }
    bool empty() const { return width() == 0; }
    void include(State state);

    Count index(State state) const {
        return (state.displaced - low.displaced) * width() + state.present - low.present;
    }

    template <class Visit>
    void each(Visit&& visit) const {
        for (Count r = low.displaced; r <= high.displaced; ++r) {
            for (Count n = low.present; n <= high.present; ++n) visit(State{r, n});
        }
    }
};

// A row vector of probabilities, which is 0 outside its box.
struct Chances {
    Box box;
    std::vector<double> values;

    Chances() = default;
    explicit Chances(const Box& states);
    static Chances certain(State state);

    bool empty() const { return box.empty(); }
    double& operator[](State state) { return values[box.index(state)]; }
    double operator[](State state) const { return values[box.index(state)]; }

    double sum() const;
    void scale(double factor);
    double distance(const Chances& other) const;

    // The same vector in a box that holds this one.
    Chances widened(const Box& states) const;

    // The part that `keep(state)` chooses, in the least box that holds all that matters of it.
    template <class Keep>
    Chances only(Keep&& keep) const {
        return moved([](State state) { return state; }, keep);
    }
    Chances trimmed() const {
        return only([](State) { return true; });
    }

    // The same, times the matrix of zeros and ones that takes each state to `to(state)`.
    template <class To, class Keep>
    Chances moved(To&& to, Keep&& keep) const {
        const auto matters = [&](State state) {
            return (*this)[state] > negligible && keep(state);
        };
        Box reached;
        box.each([&](State state) {
            if (matters(state)) reached.include(to(state));
        });
        Chances result(reached);
        box.each([&](State state) {
            if (matters(state)) result[to(state)] += (*this)[state];
        });
        return result;
    }

    static constexpr double negligible = 1e-19;
};

}  // namespace waitcast::matrix
