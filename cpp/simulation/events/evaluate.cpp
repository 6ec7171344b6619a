#include "simulation/events/evaluate.hpp"

#include <algorithm>

#include "simulation/events/system_day.hpp"

namespace waitcast::simulation {
namespace {

constexpr std::size_t held_at_most = 1 << 14;

std::vector<sampling::TallyMoments> empty_moments(const SystemQuestion& question) {
    std::vector<sampling::TallyMoments> moments;
    for (const Pool& pool : question.pools) {
        moments.emplace_back(std::ssize(pool.bounds) - 1, question.thresholds.front().definition);
    }
    return moments;
}

struct SystemBatchResult {
    SystemEvaluation evaluation;
    std::vector<std::vector<Record>> records;  // by queue
};

// Runs some replications. A cell counts one queue's first calls, or its redials, in one interval.
class SystemBatch {
public:
    SystemBatch(const SystemSetup& setup, const SystemQuestion& question, const BinEdges& bin_edges,
                std::uint64_t seed)
        : setup_(setup),
          question_(question),
          intervals_(setup.intervals()),
          queues_(std::ssize(setup.queues)),
          day_(setup, bin_edges, seed,
               [this](Count cell, const Visit& visit) { see(cell, visit); }),
          result_{empty_moments(question)},
          weights_(2 * queues_ * intervals_, 1.0),
          queue_tallies_(weights_.size()),
          function_sums_(weights_.size()),
          group_times_(setup.groups.size() * intervals_) {
        for (const Threshold& threshold : question.thresholds) {
            blank_counters_.insert(blank_counters_.end(), 2 * intervals_,
                                   {threshold, setup.shared().rounding});
        }
    }

    SystemBatchResult run(Count first, Count end) {
        for (Count replication = first; replication < end; ++replication) {
            counters_ = blank_counters_;
            std::ranges::fill(function_sums_, 0);
            day_.draw_volumes(replication);
            if (question_.deviate) {
                measure_day_by_day();
            } else {
                day_.begin();
                measure(day_, 0, intervals_);
            }
            apply_function();
            for (std::size_t i = 0; i < question_.pools.size(); ++i) add_to_pool(i);
        }
        SystemBatchResult batch{std::move(result_), {}};
        for (auto& queue : day_.centre.queues) batch.records.push_back(std::move(queue.records));
        return batch;
    }

private:
    struct GroupTimes {
        double busy = 0, overtime = 0, work_left = 0;
    };

    struct Probe {
        double time;
        Count queue;
        std::int32_t cell;
    };

    std::int32_t cell(Count q, Count k, bool redials) const {
        return static_cast<std::int32_t>(2 * (q * intervals_ + k) + redials);
    }

    // Each day at the given deviate branches off a run of ordinary days.
    void measure_day_by_day() {
        const ForecastError& error = setup_.shared().forecast_error;
        day_.begin();
        for (Count first = 0, end = 1; first < intervals_; first = end++) {
            while (end < intervals_ && !error.starts_day(end)) ++end;
            day_.advance(setup_.shared().edges[first]);
            SystemDay branch = day_;
            branch.deviates[error.day_of[first]] = *question_.deviate;
            // A steady start is the steady state of the first day's own volume.
            if (first == 0 && !setup_.periodic()) branch.begin();
            measure(branch, first, end);
        }
    }

    void measure(SystemDay& day, Count first, Count end) {
        Centre& centre = day.centre;
        for (auto& group : centre.groups) {
            group.busy.take(centre.now);
            group.overtime.take(centre.now);
        }
        for (Count k = first; k < end; ++k) run_interval(day, k);
        const bool clearing = end == intervals_ && !setup_.periodic();
        day.end(clearing);
        result_.cut_short += centre.cut_short;
        for (Count q = 0; q < queues_; ++q) {
            const TimeIntegrals& integrals = centre.queues[q].integrals;
            for (Count k = first; k < end; ++k) {
                for (const Count c : {cell(q, k, false), cell(q, k, true)}) {
                    queue_tallies_[c] = counters_[c].tally(weights_[c]);
                }
                Tally& tally = queue_tallies_[cell(q, k, false)];
                tally.queue_time = integrals.entry(TimeIntegrals::waiting, k + 1).time;
                tally.interrupted_abandonments = integrals.interrupted_abandonments(k + 1);
            }
            if (!clearing) continue;
            queue_tallies_[cell(q, end - 1, false)].clearing_time =
                std::max(centre.queues[q].last_wait_end - setup_.shared().horizon(), 0.0);
        }
        for (std::size_t g = 0; clearing && g < centre.groups.size(); ++g) {
            group_times_[g * intervals_ + end - 1].work_left =
                centre.groups[g].busy.take(centre.now) + centre.groups[g].overtime.take(centre.now);
        }
    }

    void run_interval(SystemDay& day, Count k) {
        const double begin = setup_.shared().edges[k], end = setup_.shared().edges[k + 1];
        probes_.clear();
        day.cells.recorded = static_cast<bool>(question_.keep_records);
        for (Count q = 0; q < queues_; ++q) {
            const auto probes = static_cast<double>(question_.probes[q][k]);
            day.cells.first_calls[q] = probes > 0 ? Customer::none : cell(q, k, false);
            day.cells.redials[q] = question_.at_starts ? Customer::none : cell(q, k, true);
            if (probes == 0) continue;
            // A busy day has more customers, so its virtual ones count for more.
            const double expected =
                std::max(question_.arrivals[q][k], negligible_rate * (end - begin));
            weights_[cell(q, k, false)] = day.factor(q, k) * expected / probes;
            for (double i = 0; i < probes; ++i) {
                const double place = question_.at_starts ? 0 : (i + day.uniform()) / probes;
                probes_.push_back({begin + (end - begin) * place, q, cell(q, k, false)});
            }
        }
        std::ranges::stable_sort(probes_, {}, &Probe::time);
        day.enter();
        auto& groups = day.centre.groups;
        for (std::size_t g = 0; g < groups.size(); ++g) {
            group_times_[g * intervals_ + k].busy = groups[g].busy.level() * (end - begin);
        }
        for (const Probe& probe : probes_) {
            day.advance(std::min(probe.time, std::nextafter(end, begin)));
            day.probe(probe.queue, probe.cell);
        }
        day.advance(end);
        for (std::size_t g = 0; g < groups.size(); ++g) {
            GroupTimes& times = group_times_[g * intervals_ + k];
            const double busy = groups[g].busy.take(end);
            if (!question_.at_starts) times.busy = busy;
            times.overtime = groups[g].overtime.take(end);
        }
    }

    void see(Count cell, const Visit& visit) {
        counters_[cell].add(visit);
        if (!question_.function || visit.blocked) return;
        waits_.push_back(question_.function.argument(visit));
        wait_cells_.push_back(cell);
        if (waits_.size() == held_at_most) apply_function();
    }

    void apply_function() {
        if (waits_.empty()) return;
        question_.function.apply(waits_);
        for (std::size_t i = 0; i < waits_.size(); ++i) {
            function_sums_[wait_cells_[i]] += weights_[wait_cells_[i]] * waits_[i];
        }
        waits_.clear();
        wait_cells_.clear();
    }

    void add_to_pool(std::size_t index) {
        const Pool& pool = question_.pools[index];
        rows_.assign(pool.bounds.size() - 1, {});
        row_sums_.assign(rows_.size(), 0);
        for (std::size_t row = 0; row < rows_.size(); ++row) {
            for (Count k = pool.bounds[row]; k < pool.bounds[row + 1]; ++k) {
                add_customers(pool, k, rows_[row], row_sums_[row]);
                add_servers(pool, k, rows_[row]);
            }
        }
        result_.pools[index].add(rows_, row_sums_);
    }

    void add_customers(const Pool& pool, Count k, Tally& row, double& function_sum) const {
        const auto expects = [&](Count q) { return question_.arrivals[q][k] > 0; };
        const bool any_expected = std::ranges::any_of(pool.queues, expects);
        double clearing_time = 0;
        for (const Count q : pool.queues) {
            const Count first = cell(q, k, false), again = cell(q, k, true);
            // An endless wait is not negligible, however little its virtual customer counts.
            const bool counted = pool.first_calls && (expects(q) || !any_expected);
            row.add(queue_tallies_[first], counted, 1);
            if (counted) function_sum += function_sums_[first];
            clearing_time = std::max(clearing_time, queue_tallies_[first].clearing_time);
            if (!pool.redials || queue_tallies_[again].offered == 0) continue;
            row.add(queue_tallies_[again], 1, 0);
            function_sum += function_sums_[again];
        }
        row.clearing_time = clearing_time;
    }

    void add_servers(const Pool& pool, Count k, Tally& row) const {
        const double length = setup_.shared().schedule.length(k);
        row.length += length;
        for (const Count g : pool.groups) {
            const GroupTimes& times = group_times_[g * intervals_ + k];
            row.server_time += length * static_cast<double>(setup_.groups[g].staffing.servers(k));
            row.busy_time += times.busy;
            row.overtime += times.overtime;
            row.work_left += times.work_left;
        }
    }

    const SystemSetup& setup_;
    const SystemQuestion& question_;
    const Count intervals_, queues_;
    SystemDay day_;
    SystemEvaluation result_;

    // By cell.
    std::vector<VisitCounter> blank_counters_, counters_;
    std::vector<double> weights_;
    std::vector<Tally> queue_tallies_;
    std::vector<double> function_sums_;

    std::vector<GroupTimes> group_times_;  // by group and interval
    std::vector<Probe> probes_;
    std::vector<double> waits_, row_sums_;
    std::vector<Count> wait_cells_;
    std::vector<Tally> rows_;
};

}  // namespace

SystemEvaluation evaluate(const SystemSetup& setup, const SystemQuestion& question,
                          const sampling::Sampling& sampling) {
    const BinEdges bin_edges(setup.shared().edges);
    SystemEvaluation total{empty_moments(question)};
    sampling::Cost cost{3 * setup.steps()};
    for (const Pool& pool : question.pools) {
        cost.steps += 4 * static_cast<double>(pool.bounds.size());
        cost.bytes += sampling::TallyMoments::bytes(std::ssize(pool.bounds));
    }
    cost.keeps_records = static_cast<bool>(question.keep_records);
    sampling::replicate(
        sampling, cost,
        [&](Count first, Count end) {
            return SystemBatch(setup, question, bin_edges, sampling.seed).run(first, end);
        },
        [&](const SystemBatchResult& batch) {
            for (std::size_t i = 0; i < total.pools.size(); ++i) {
                total.pools[i].merge(batch.evaluation.pools[i]);
            }
            total.cut_short += batch.evaluation.cut_short;
            for (Count q = 0; question.keep_records && q < std::ssize(batch.records); ++q) {
                question.keep_records(q, batch.records[q]);
            }
        });
    return total;
}

}  // namespace waitcast::simulation
