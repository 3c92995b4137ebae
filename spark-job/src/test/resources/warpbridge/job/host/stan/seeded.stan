// y is normal with mean `centre` and covariance I + 11'. Every prior is normalised but that of `cuts`, of mass 1 / 3!.
functions {
  #include partial.stanfunctions
}
data {
  int N;
  array[N] real y;
}
transformed data {
  real centre = normal_rng(0, 3);
}
parameters {
  real a;
  real<lower=0> final;
  ordered[3] cuts;
}
model {
  if (a > 100) reject("too far");
  if (a < -100 && y[N + 1] > 0) reject("unreached");
  if (a == 50) print("unseen");
  a ~ normal(centre, 1);
  final ~ normal(0, 2) T[0, ];
  cuts ~ std_normal();
  profile("likelihood") {
    target += reduce_sum(partial_lupdf, y, 1, a);
  }
}
generated quantities {
  real drawn = centre;
}
