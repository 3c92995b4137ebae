/* A hand-written stand-in for a BridgeStan library, as strict about constraints as Stan is:
 *
 *   parameters { real<lower=0, upper=pi()> a; simplex[3] w; unit_vector[2] v; matrix[2, 2] M; }
 *
 * a is uniform, w is Dirichlet(1, 1, 1), v is uniform and M[i, j] is Normal(10 i + j, 1). The data's log_c is added.
 * Points with M[1, 1] above 17 are rejected, and those below -200 hit a mistake in the program. */
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
  double log_c;
} bs_model;

static int fail(char** error, const char* message) {
  if (error) *error = strdup(message);
  return -1;
}

bs_model* bs_model_construct(const char* data, unsigned int seed, char** error) {
  const char* entry = strstr(data, "\"log_c\"");
  if (!entry) {
    fail(error, "construct() failed with exception: variable does not exist; variable name=log_c");
    return NULL;
  }
  bs_model* model = malloc(sizeof *model);
  model->log_c = atof(strchr(entry, ':') + 1);
  return model;
}

void bs_free_error_msg(char* message) { free(message); }
const char* bs_model_info(const bs_model* m) { return "STAN_THREADS=false"; }
int bs_param_num(const bs_model* m, bool tp, bool gq) { return tp || gq ? -1 : 10; }
int bs_param_unc_num(const bs_model* m) { return 9; }
const char* bs_param_names(const bs_model* m, bool tp, bool gq) { return "a,w.1,w.2,w.3,v.1,v.2,M.1.1,M.2.1,M.1.2,M.2.2"; }
const char* bs_param_unc_names(const bs_model* m) { return "a,w.1,w.2,v.1,v.2,M.1.1,M.2.1,M.1.2,M.2.2"; }

int bs_param_constrain(const bs_model* m, bool tp, bool gq, const double* u, double* x, void* rng, char** error) {
  double sum = exp(u[1]) + exp(u[2]) + 1, radius = hypot(u[3], u[4]);
  x[0] = M_PI / (1 + exp(-u[0]));
  x[1] = exp(u[1]) / sum;
  x[2] = exp(u[2]) / sum;
  x[3] = 1 / sum;
  x[4] = u[3] / radius;
  x[5] = u[4] / radius;
  memcpy(x + 6, u + 5, 4 * sizeof *x);
  return 0;
}

int bs_param_unconstrain(const bs_model* m, const double* x, double* u, char** error) {
  if (x[0] < 0 || x[0] > M_PI) return fail(error, "a is not in its interval");
  if (fabs(x[1] + x[2] + x[3] - 1) > 1e-8 || fmin(x[1], fmin(x[2], x[3])) < 0) return fail(error, "w is no simplex");
  if (fabs(hypot(x[4], x[5]) - 1) > 1e-8) return fail(error, "v is no unit vector");
  u[0] = log(x[0] / (M_PI - x[0]));
  u[1] = log(x[1] / x[3]);
  u[2] = log(x[2] / x[3]);
  memcpy(u + 3, x + 4, 6 * sizeof *x);
  return 0;
}

int bs_log_density(const bs_model* m, bool propto, bool jacobian, const double* u, double* lp, char** error) {
  static const double mean[] = {11, 21, 12, 22};
  double x[10];
  bs_param_constrain(m, false, false, u, x, NULL, error);
  if (x[6] > 17) return fail(error, "too far");
  if (x[6] < -200) return fail(error, "index 3 out of range; expecting index to be between 1 and 2");
  *lp = propto ? 0 : m->log_c - log(M_PI) + log(2) - 3 * log(2 * M_PI);
  for (int i = 0; i < 4; i++) *lp -= 0.5 * pow(x[6 + i] - mean[i], 2);
  if (jacobian) *lp += log(x[0] * (1 - x[0] / M_PI)) + log(x[1] * x[2] * x[3]) - 0.5 * (u[3] * u[3] + u[4] * u[4]);
  return 0;
}

/* By central differences. */
int bs_log_density_gradient(const bs_model* m, bool propto, bool jacobian, const double* u, double* lp, double* gradient,
                            char** error) {
  if (bs_log_density(m, propto, jacobian, u, lp, error)) return -1;
  for (int i = 0; i < 9; i++) {
    double moved[9], above, below;
    memcpy(moved, u, sizeof moved);
    moved[i] = u[i] + 1e-5;
    bs_log_density(m, propto, jacobian, moved, &above, NULL);
    moved[i] = u[i] - 1e-5;
    bs_log_density(m, propto, jacobian, moved, &below, NULL);
    gradient[i] = (above - below) / 2e-5;
  }
  return 0;
}
