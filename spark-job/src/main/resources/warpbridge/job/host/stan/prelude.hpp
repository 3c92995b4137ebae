// What every program's library includes first. It is precompiled once for each CmdStan and compiler.
#ifndef WARPBRIDGE_PRELUDE_HPP
#define WARPBRIDGE_PRELUDE_HPP

// Stan's base class has 16 virtual forms of the density, each compiled whether or not it is called. This one has none,
// so only the three forms that library.cpp calls are compiled.
#define STAN_MODEL_MODEL_BASE_CRTP_HPP
#include <stan/model/prob_grad.hpp>

namespace stan {
namespace model {
template <typename Model>
struct model_base_crtp : prob_grad {
  explicit model_base_crtp(size_t dimension) : prob_grad(dimension) {}
};
}  // namespace model
}  // namespace stan

#include <stan/model/model_header.hpp>
#include <stan/version.hpp>

#include <cstring>
#include <memory>

#endif
