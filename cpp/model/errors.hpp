#pragma once

#include <stdexcept>

namespace waitcast {

// The message is for the user: it names the cause and the fix.
struct InputError : std::invalid_argument {
    using std::invalid_argument::invalid_argument;
};

// The queue grows without end, so it has no steady or periodic start.
struct NoRegimeError : InputError {
    using InputError::InputError;
};

// The model is valid, but past a stated limit of size.
struct LimitError : InputError {
    using InputError::InputError;
};

}  // namespace waitcast
