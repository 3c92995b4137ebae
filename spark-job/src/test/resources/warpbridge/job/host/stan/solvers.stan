// Three standard normal densities, each reached through a solver or map_rect, so that log c is 0.
functions {
  vector drift(real t, vector x, real rate) {
    return [rate]';
  }
  vector residual(vector x, real root) {
    return x - root;
  }
  vector shard(vector common, vector own, data array[] real x_r, data array[] int x_i) {
    return [std_normal_lpdf(own)]';
  }
}
transformed data {
  array[1, 0] real no_reals;
  array[1, 0] int no_integers;
}
parameters {
  real rate;
  real root;
  array[1] vector[1] own;
}
model {
  target += std_normal_lpdf(ode_bdf(drift, [0]', 0, {1.0}, rate)[1]);
  target += std_normal_lpdf(solve_newton(residual, [0.5]', root));
  target += map_rect(shard, rep_vector(0, 0), own, no_reals, no_integers);
}
