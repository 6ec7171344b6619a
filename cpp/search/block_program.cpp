// The search lowers the cost plus a growing penalty for unmet needs. While the penalty is mild the
// block is too thin, and so trades up to more useful groups before it adds a server.

#include "search/block_program.hpp"

#include <algorithm>

namespace waitcast::search {
namespace {

constexpr double last_penalty = 1e9;

class Descent {
public:
    Descent(std::span<const GroupTerms> groups, std::span<const double> needs)
        : groups_(groups),
          nobody_(std::ssize(groups)),
          unmet_(needs.begin(), needs.end()),
          best_slopes_(needs.size(), 1e-9),
          changes_(groups.size()) {
        for (const GroupTerms& group : groups) {
            for (std::size_t row = 0; row < needs.size(); ++row) {
                best_slopes_[row] = std::max(best_slopes_[row], group.slopes[row]);
            }
        }
    }

    // Returns the cost, with the last penalty.
    double run(double penalty) {
        do {
            while (improve(penalty)) {
            }
            penalty *= 4;
        } while (penalty < last_penalty && shortfall(nobody_, nobody_) > 0);
        return cost_ + last_penalty * shortfall(nobody_, nobody_);
    }

    const std::vector<Count>& changes() const { return changes_; }

private:
    double slope(Count g, std::size_t row) const {
        return g == nobody_ ? 0 : groups_[g].slopes[row];
    }

    // The sum of squares of the needs then unmet, each in servers of its most useful group.
    double shortfall(Count added, Count removed) const {
        double sum = 0;
        for (std::size_t row = 0; row < unmet_.size(); ++row) {
            const double unmet = unmet_[row] - slope(added, row) + slope(removed, row);
            const double servers = std::max(unmet, 0.0) / best_slopes_[row];
            sum += servers * servers;
        }
        return sum;
    }

    double price(Count g, Count by) const {
        if (g == nobody_) return 0;
        const GroupTerms& group = groups_[g];
        if (by > 0 ? changes_[g] >= group.most : changes_[g] <= group.least) return infinity;
        return group.cost * static_cast<double>(by) +
               group.curvature * static_cast<double>(2 * changes_[g] * by + 1);
    }

    // Makes the best addition, removal or swap of one server, if any helps.
    bool improve(double penalty) {
        const double now = penalty * shortfall(nobody_, nobody_);
        double best = -1e-9 * (1 + now);
        Count added = nobody_, removed = nobody_;
        for (Count in = 0; in <= nobody_; ++in) {
            for (Count out = 0; out <= nobody_; ++out) {
                const double at_best = price(in, 1) + price(out, -1) - now;
                if (in == out || at_best >= best) continue;
                const double change = at_best + penalty * shortfall(in, out);
                if (change >= best) continue;
                best = change;
                added = in;
                removed = out;
            }
        }
        if (added == removed) return false;
        cost_ += price(added, 1) + price(removed, -1);
        if (added != nobody_) ++changes_[added];
        if (removed != nobody_) --changes_[removed];
        for (std::size_t row = 0; row < unmet_.size(); ++row)
            unmet_[row] -= slope(added, row) - slope(removed, row);
        return true;
    }

    std::span<const GroupTerms> groups_;
    Count nobody_;  // stands for no group
    std::vector<double> unmet_;
    std::vector<double> best_slopes_;
    std::vector<Count> changes_;
    double cost_ = 0;
};

}  // namespace

std::vector<Count> cheapest_changes(std::span<const GroupTerms> groups,
                                    std::span<const double> needs) {
    std::vector<Count> best;
    double least = infinity;
    for (const double first_penalty : {1e6, 32.0, 4.0, 0.5}) {
        Descent descent(groups, needs);
        const double cost = descent.run(first_penalty);
        if (best.empty() || cost < least) {
            least = cost;
            best = descent.changes();
        }
        if (groups.size() == 1) break;
    }
    return best;
}

}  // namespace waitcast::search
