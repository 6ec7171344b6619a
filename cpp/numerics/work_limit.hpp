#pragma once

#include "model/model.hpp"

namespace waitcast {

// Thousands of displaced customers before a long queue could keep a grid busy for hours. While a
// limit exists, such work on its thread is counted, and refused past a limit.
class WorkLimit {
public:
    // The limit grows with the intervals to be solved.
    explicit WorkLimit(Count intervals);
    ~WorkLimit();
    WorkLimit(const WorkLimit&) = delete;
    WorkLimit& operator=(const WorkLimit&) = delete;

    static void spend(double updates);

    // Refuses now, if so much more work is to come.
    static void foresee(double updates);

private:
    double left_;
    WorkLimit* outer_;
};

}  // namespace waitcast
