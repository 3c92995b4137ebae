// Normalised priors, so log c is 0.
parameters {
  tuple(real<lower=0>, vector[2]) t;
  array[2] tuple(simplex[3], tuple(real, real<upper=1>)) a;
  complex z;
}
model {
  t.1 ~ exponential(2);
  t.2 ~ normal([1, -1], t.1 + 1);
  for (i in 1:2) {
    a[i].1 ~ dirichlet([i, 2, 3]);
    a[i].2.1 ~ normal(i, 1);
    target += exponential_lpdf(1 - a[i].2.2 | i);
  }
  target += normal_lpdf(get_real(z) | 0, 1) + normal_lpdf(get_imag(z) | 3, 2);
}
