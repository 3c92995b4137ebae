// Successes in n trials for each of J groups, with a random intercept for each.
data {
  int<lower=1> J;
  array[J] int<lower=0> n;
  array[J] int<lower=0> y;
}
parameters {
  real mu;
  real<lower=0> tau;
  vector[J] a;
}
model {
  mu ~ normal(0, 2);
  tau ~ normal(0, 1) T[0, ];
  a ~ normal(mu, tau);
  y ~ binomial_logit(n, a);
}
