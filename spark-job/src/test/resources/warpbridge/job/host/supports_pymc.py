"""A normalised prior on each kind of PyMC support, times exp(1.5)."""

import numpy as np
import pymc as pm
import pytensor

# Optimising the graph and compiling it to C would take far longer than the test.
pytensor.config.mode = "FAST_COMPILE"

with pm.Model(coords={"group": ["a", "b", "c"]}) as model:
    scale = pm.Gamma("scale", 4, 2)
    pm.Uniform("below", 0, scale)
    pm.Uniform("walled", -1, 2 * scale)
    pm.TruncatedNormal("cut", 0, 1, lower=[-1, 0.5])
    pm.Beta("1|share", 2, 3)
    pm.Dirichlet("w", np.array([[2.0, 3, 4], [5, 2, 2]]))
    pm.ZeroSumNormal("effect", dims="group")
    pm.VonMises("turn", 3.1, 8)
    pm.Normal("steps", shape=2, transform=pm.distributions.transforms.ordered, initval=[0.0, 1.0])
    pm.LKJCholeskyCov("chol", n=2, eta=3, sd_dist=pm.Gamma.dist(5, 5), compute_corr=False)
    pm.Potential("constant", pytensor.tensor.as_tensor(1.5 + np.log(2)))
