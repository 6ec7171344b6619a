#include "exact/population/clearing.hpp"

#include <algorithm>
#include <vector>

#include "exact/population/changes.hpp"
#include "model/monitor.hpp"
#include "numerics/counts.hpp"

namespace waitcast::exact {

// Both are rewards on a chain that only falls, so each state's values follow from the two below it.
Clearing clearing_of(const StateVector& population, const Rates& rates, ShiftEnd shift_end) {
    const StateRange& line = population.line;
    const auto servers = static_cast<double>(rates.servers);
    if (rates.advance(1) == 0) return {0, line.sum(1, unlimited) > 0 ? infinity : 0};

    Clearing total;
    for (Count n = line.first; n < std::min(line.end(), rates.servers); ++n) {
        total.work += line[n] * static_cast<double>(n) / rates.service;
    }
    const Extent extent = extent_of_waiting(population, rates.servers);
    if (extent.empty()) return total;

    // A steady queue may be billions long. With nobody displaced, its shortest has a closed form.
    const Count shortest =
        extent.displaced > 0 ? 0 : std::max<Count>(line.first - rates.servers, 0);
    const double time = harmonic(rates.advance(1), rates.abandon, shortest);

    // By the number never served, for one number displaced at a time.
    std::vector<Clearing> from(extent.ahead + 1 - shortest,
                               {servers / rates.service + servers * time, time});
    for (Count r = 0; r <= extent.displaced; ++r) {
        Monitor::poll();
        const bool held = shift_end == ShiftEnd::handoff;  // The displaced are being served.
        const double working = servers + (held ? static_cast<double>(r) : 0);
        const double relief = r == 0 ? 0 : rates.relief(r);
        for (Count q = shortest; q <= extent.ahead; ++q) {
            Clearing& values = from[q - shortest];
            if (r > 0 || q > shortest) {
                const double shorten =
                    r == 0 ? rates.advance(q) : static_cast<double>(q) * rates.abandon;
                const Clearing shorter = q == 0 ? Clearing{} : from[q - shortest - 1];
                const double waiting = q > 0 || !held ? 1 : 0;
                const double stay = 1 / (relief + shorten);
                values = {(working + relief * values.work + shorten * shorter.work) * stay,
                          (waiting + relief * values.time + shorten * shorter.time) * stay};
            }
            const double chance = r == 0 ? line.at(rates.servers + q) : population.row(r).at(q);
            total.work += chance * values.work;
            total.time += chance * values.time;
        }
    }
    return total;
}

}  // namespace waitcast::exact
