#pragma once

#include <chrono>
#include <optional>
#include <vector>

#include "search/constraints.hpp"
#include "search/shape.hpp"
#include "search/slopes.hpp"

namespace waitcast::search {

// The search for a plan. Every evaluation covers the whole horizon, so each changes many blocks.
//  1. Approach (newton.cpp): Newton steps on measured slopes, which also choose the mix of groups.
//  2. Raise (raising.cpp) until every constraint holds, or is shown to be out of reach.
//  3. Lower (lowering.cpp): try cheaper changes, and keep those under which all still hold.
// With sampling these repeat with more and more replications, and a margin for the last's error.
// Then the plan is confirmed on fresh random numbers.
class Search {
public:
    Search(const Problem& problem, Evaluator& evaluator, Levels guess);
    Outcome run();

    // What the lowering needs.
    const Problem& problem() const { return problem_; }
    const Constraints& constraints() const { return constraints_; }
    const Shape& shape() const { return shape_; }
    const Slopes& slopes() const { return *slopes_; }
    const Levels& levels() const { return levels_; }
    const Levels& floor() const { return floor_; }
    const Standing& standing() const { return standing_; }
    Standing read(const Levels& levels);
    void accept(Levels levels, Standing standing);

    // Returns whether the levels are then known to hold. Where sampling has used up the stage's
    // work, it takes a last step that the next stage will check.
    bool raise();

    // Whether so many more evaluations fit in the stage's work, and in the time.
    bool can_afford(Count evaluations);

private:
    void run_exactly();
    void run_sampled();
    void approach();
    void refine();
    void settle();
    double cost(const Levels& levels) const;
    void begin_stage(double share, double until);
    void resample();
    std::optional<Reading> evaluate(const Levels& levels);

    void follow_profile();
    void measure_slopes();
    Levels newton_step(double damping, bool is_rough = true) const;
    std::vector<double> steady_mix(const Levels& levels) const;
    void move_to(Levels levels);

    bool raise_once();
    void raise_neighbours(Levels& levels, Count c) const;
    void excuse_the_hopeless();
    void confirm();

    const Problem& problem_;
    Evaluator& evaluator_;
    Constraints constraints_;
    Shape shape_;
    bool has_guess_;
    Levels guess_;
    Levels levels_;
    Levels floor_;  // the fewest allowed, but the most in a block whose target is out of reach
    Standing standing_;
    std::optional<Slopes> slopes_;
    int measurements_ = 0;     // of the slopes
    std::vector<int> misses_;  // by constraint: how many raises in a row it has called for
    std::optional<Standing> fullest_;

    double share_ = 1;         // of the full replications, in each evaluation
    double spent_ = 0;         // in full evaluations
    double until_ = infinity;  // what may be spent by the end of this stage
    Count evaluations_ = 0;
    bool finished_ = true;
    std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
};

// So many times the square root of the servers, and at least 1.
Count root_of(Count servers, double times);

// Lowers the cost of a plan that holds, until no change is left to try or none can be afforded.
void lower(Search& search);

}  // namespace waitcast::search
