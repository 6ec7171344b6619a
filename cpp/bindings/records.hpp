#pragma once

#include "bindings/common.hpp"
#include "model/errors.hpp"
#include "simulation/visit.hpp"

namespace waitcast::bindings {

// One queue's records as NumPy arrays, which grow in place, so that no second copy is ever held.
// Make it, finish it and destroy it with the GIL; append without.
class RecordColumns {
public:
    RecordColumns(double origin, double expected) : origin_(origin) {
        const auto room = static_cast<py::ssize_t>(1.02 * expected + 1000);
        each_column([&]<class T>(const char*, Array<T>& column) { column = Array<T>(room); });
    }

    void append(std::span<const simulation::Record> records) {
        const py::ssize_t end = size_ + std::ssize(records);
        if (end > 20 * max_count) {
            throw LimitError(
                "too-many-records",
                "The records pass the limit of 20,000,000. Use fewer {@replications}.");
        }
        if (end > arrival_.size()) {
            const py::gil_scoped_acquire acquire;
            resize(end + end / 8);
        }
        const auto write = [&](auto& column, auto&& value) {
            std::ranges::transform(records, column.mutable_data() + size_, value);
        };
        using simulation::Record;
        write(replication_, [](const Record& r) { return r.replication; });
        write(arrival_, [&](const Record& r) { return r.arrival + origin_; });
        write(potential_wait_, [](const Record& r) { return r.potential_wait; });
        write(wait_, [](const Record& r) { return r.wait; });
        write(departure_, [&](const Record& r) { return r.departure + origin_; });
        write(preemptions_, [](const Record& r) { return r.preemptions; });
        write(outcome_, [](const Record& r) { return static_cast<std::int8_t>(r.outcome); });
        write(redial_, [](const Record& r) { return r.redial; });
        size_ = end;
    }

    // By the names of the fields of `Customers`. An outcome is its place in `outcome_names`.
    py::dict finish() {
        resize(size_);
        py::dict columns;
        each_column([&](const char* name, auto& column) { columns[name] = column; });
        return columns;
    }

private:
    template <class Visit>
    void each_column(Visit&& visit) {
        visit("replication", replication_);
        visit("arrival", arrival_);
        visit("potential_wait", potential_wait_);
        visit("wait", wait_);
        visit("departure", departure_);
        visit("preemptions", preemptions_);
        visit("outcome", outcome_);
        visit("redial", redial_);
    }

    void resize(py::ssize_t size) {
        each_column([&](const char*, auto& column) { column.resize({size}, false); });
    }

    double origin_;
    py::ssize_t size_ = 0;
    Array<Count> replication_, preemptions_;
    Array<double> arrival_, potential_wait_, wait_, departure_;
    Array<std::int8_t> outcome_;
    Array<bool> redial_;
};

}  // namespace waitcast::bindings
