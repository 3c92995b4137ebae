// A Stan program, translated to program.hpp, behind those functions of BridgeStan's C interface that the job calls.
// The constants of `~` statements are always kept, and only parameters are written: the flags for the rest are ignored.
#include "prelude.hpp"

// Leaves out CmdStan's factory function, which needs Stan's own base class.
#define USING_R
#include "program.hpp"

#define EXPORT extern "C" __attribute__((visibility("default")))

std::unique_ptr<stan::io::var_context> read_data(const char* json);

namespace {

// A domain error is how a program rejects a point. Any other exception is a mistake in it.
constexpr int REJECTED = -1;
constexpr int MISTAKE = -2;

using Vector = Eigen::VectorXd;

template <typename Work>
int attempt(char** error, const Work& work) {
  // Each thread needs a tape, even for values alone: Stan's solvers and integrators differentiate inside.
  static thread_local stan::math::ChainableStack tape;
  int code = 0;
  try {
    work();
  } catch (const std::exception& e) {
    code = dynamic_cast<const std::domain_error*>(&e) ? REJECTED : MISTAKE;
    if (error) *error = strdup(e.what());
  } catch (...) {
    code = MISTAKE;
    if (error) *error = strdup("unknown exception");
  }
  while (!stan::math::empty_nested()) stan::math::recover_memory_nested();
  stan::math::recover_memory();
  return code;
}

std::string joined(const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text.append(text.empty() ? "" : ",").append(name);
  return text;
}

}  // namespace

struct bs_model {
  stan_model program;
  std::string names, unconstrained_names, info;
  int size, dimension;

  bs_model(const char* json, unsigned int seed) : program(*read_data(json), seed, nullptr) {
    std::vector<std::string> natural, unconstrained;
    program.constrained_param_names(natural, false, false);
    program.unconstrained_param_names(unconstrained, false, false);
    names = joined(natural);
    unconstrained_names = joined(unconstrained);
    size = natural.size();
    dimension = program.num_params_r();
    info = "Stan version: " + stan::MAJOR_VERSION + "." + stan::MINOR_VERSION + "." + stan::PATCH_VERSION +
           "\nSTAN_THREADS=true\n";
  }
};

EXPORT bs_model* bs_model_construct(const char* json, unsigned int seed, char** error) {
  bs_model* model = nullptr;
  attempt(error, [&] { model = new bs_model(json, seed); });
  return model;
}

EXPORT void bs_model_destruct(bs_model* model) { delete model; }
EXPORT void bs_free_error_msg(char* message) { free(message); }
EXPORT const char* bs_model_info(const bs_model* model) { return model->info.c_str(); }
EXPORT int bs_param_num(const bs_model* model, bool, bool) { return model->size; }
EXPORT int bs_param_unc_num(const bs_model* model) { return model->dimension; }
EXPORT const char* bs_param_names(const bs_model* model, bool, bool) { return model->names.c_str(); }
EXPORT const char* bs_param_unc_names(const bs_model* model) { return model->unconstrained_names.c_str(); }

EXPORT int bs_param_constrain(const bs_model* model, bool, bool, const double* free, double* natural, void*,
                              char** error) {
  return attempt(error, [&] {
    static thread_local auto unused = stan::services::util::create_rng(0, 0);
    Vector in = Vector::Map(free, model->dimension), out;
    model->program.write_array(unused, in, out, false, false, nullptr);
    std::copy_n(out.data(), model->size, natural);
  });
}

EXPORT int bs_param_unconstrain(const bs_model* model, const double* natural, double* free, char** error) {
  return attempt(error, [&] {
    Vector in = Vector::Map(natural, model->size), out;
    model->program.unconstrain_array(in, out, nullptr);
    std::copy_n(out.data(), model->dimension, free);
  });
}

EXPORT int bs_log_density(const bs_model* model, bool, bool jacobian, const double* free, double* value, char** error) {
  return attempt(error, [&] {
    Vector in = Vector::Map(free, model->dimension);
    *value = jacobian ? model->program.log_prob<false, true>(in, nullptr)
                      : model->program.log_prob<false, false>(in, nullptr);
  });
}

// Always with the Jacobian.
EXPORT int bs_log_density_gradient(const bs_model* model, bool, bool, const double* free, double* value,
                                   double* gradient, char** error) {
  return attempt(error, [&] {
    Eigen::Matrix<stan::math::var, -1, 1> in(model->dimension);
    for (int i = 0; i < model->dimension; i++) in[i] = free[i];
    stan::math::var density = model->program.log_prob<false, true>(in, nullptr);
    density.grad();
    *value = density.val();
    for (int i = 0; i < model->dimension; i++) gradient[i] = in[i].adj();
  });
}
