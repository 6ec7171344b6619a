#pragma once

#include <stdexcept>

namespace waitcast {

// For the user: the message names the cause and the fix. It is the template of a `Note`, in which
// {@name=value} stands for a setting, so that each front end can spell it.
struct InputError : std::invalid_argument {
    InputError(const char* name, const char* message)
        : std::invalid_argument(message), code(name) {}
    const char* code;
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
