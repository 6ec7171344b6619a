#pragma once

#include "model/model.hpp"

namespace waitcast::exact {

// Thousands of displaced customers before a long queue could keep a grid busy for hours. While an
// Effort exists, such work on its thread is counted, and refused past a limit.
class Effort {
public:
    // The limit grows with the intervals to be solved.
    explicit Effort(Count intervals);
    ~Effort();
    Effort(const Effort&) = delete;
    Effort& operator=(const Effort&) = delete;

    static void spend(double updates);

private:
    double left_;
    Effort* outer_;
};

}  // namespace waitcast::exact
