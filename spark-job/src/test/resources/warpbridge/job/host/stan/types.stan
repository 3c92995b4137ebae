// A normalised prior on each constrained type, so that log c is 0.
parameters {
  real<lower=-1, upper=2> a;
  real<lower=a, upper=3> b;
  real<offset=1, multiplier=3> c;
  simplex[3] w;
  unit_vector[3] v;
  positive_ordered[2] p;
  sum_to_zero_vector[3] z;
  corr_matrix[3] R;
  cholesky_factor_corr[2] L;
  cov_matrix[2] S;
  row_stochastic_matrix[2, 2] P;
}
model {
  a ~ uniform(-1, 2);
  b ~ uniform(a, 3);
  c ~ normal(1, 3);
  w ~ dirichlet([2, 3, 4]');
  target += 10 * v[1] + log(10 / (4 * pi() * sinh(10)));
  p ~ gamma(3, 1);
  target += log(2);
  z ~ normal(0, 2);
  target += log(2 * sqrt(2 * pi()));
  R ~ lkj_corr(1);
  L ~ lkj_corr_cholesky(2);
  S ~ wishart(8, identity_matrix(2));
}
